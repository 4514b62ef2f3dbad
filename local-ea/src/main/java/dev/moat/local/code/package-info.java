/** A method's instructions, decoded for the interpreter, with their control flow and liveness. */
@NullMarked
package dev.moat.local.code;

import org.jspecify.annotations.NullMarked;
