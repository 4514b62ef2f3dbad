/** Proof traces: the shortest chain of steps from an object to where it escapes. */
@NullMarked
package dev.moat.ipo.trace;

import org.jspecify.annotations.NullMarked;
