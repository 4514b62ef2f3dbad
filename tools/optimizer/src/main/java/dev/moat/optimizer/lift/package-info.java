/** Turns bytecode into SSA form. */
@NullMarked
package dev.moat.optimizer.lift;

import org.jspecify.annotations.NullMarked;
