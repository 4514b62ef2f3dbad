/** Proof traces: the shortest chain of steps from an object to its way out. */
@NullMarked
package dev.moat.ipo.trace;

import org.jspecify.annotations.NullMarked;
