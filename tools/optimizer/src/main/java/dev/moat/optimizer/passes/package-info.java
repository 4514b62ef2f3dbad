/** Passes for objects that stay on the heap: lock, copy and retain elision, and reuse. */
@NullMarked
package dev.moat.optimizer.passes;

import org.jspecify.annotations.NullMarked;
