/** Spares a real {@code ArrayList} its iterator and its growth, where a profile shows them. */
@NullMarked
package dev.moat.optimizer.lists;

import org.jspecify.annotations.NullMarked;
