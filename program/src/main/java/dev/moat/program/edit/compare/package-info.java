/** Finds the flows of a class file that a client's body of the same method lacks. */
@NullMarked
package dev.moat.program.edit.compare;

import org.jspecify.annotations.NullMarked;
