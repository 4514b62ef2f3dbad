/** Finds out whether an object is reachable, by walking the heap or by collecting it. */
@NullMarked
package dev.moat.verifier.heap;

import org.jspecify.annotations.NullMarked;
