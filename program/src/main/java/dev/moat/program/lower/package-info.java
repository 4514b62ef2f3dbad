/** Turns bytecode into the flow form, by way of SootUp's Jimple. */
@NullMarked
package dev.moat.program.lower;

import org.jspecify.annotations.NullMarked;
