/** The files that the agent reads and writes. */
@NullMarked
package dev.moat.verifier.format;

import org.jspecify.annotations.NullMarked;
