/** Turns SSA form into verified bytecode. */
@NullMarked
package dev.moat.optimizer.emit;

import org.jspecify.annotations.NullMarked;
