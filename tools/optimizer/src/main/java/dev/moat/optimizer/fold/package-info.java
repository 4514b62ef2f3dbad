/** Constant folding, branch folding and jump threading. */
@NullMarked
package dev.moat.optimizer.fold;

import org.jspecify.annotations.NullMarked;
