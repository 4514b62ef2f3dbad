/** Simplifications that hold whatever becomes of an allocation. */
@NullMarked
package dev.moat.optimizer.fold;

import org.jspecify.annotations.NullMarked;
