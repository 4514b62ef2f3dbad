/** Reads results off a solved graph: a summary for callers, or the method's own verdicts. */
@NullMarked
package dev.moat.ipo.extract;

import org.jspecify.annotations.NullMarked;
