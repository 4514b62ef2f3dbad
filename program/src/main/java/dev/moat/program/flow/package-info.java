/** The flow form: a method reduced to the steps that move references. */
@NullMarked
package dev.moat.program.flow;

import org.jspecify.annotations.NullMarked;
