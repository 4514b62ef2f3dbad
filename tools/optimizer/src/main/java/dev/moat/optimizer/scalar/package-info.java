/** Scalar replacement, with the inlining, variants and sinking that make it possible. */
@NullMarked
package dev.moat.optimizer.scalar;

import org.jspecify.annotations.NullMarked;
