/** The vocabulary of the bottom-up pass: a method's effect on references, as a small graph. */
@NullMarked
package dev.moat.summaries;

import org.jspecify.annotations.NullMarked;
