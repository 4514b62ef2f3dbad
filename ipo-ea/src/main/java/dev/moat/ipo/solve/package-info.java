/** Solves one body against the summaries of its callees. */
@NullMarked
package dev.moat.ipo.solve;

import org.jspecify.annotations.NullMarked;
