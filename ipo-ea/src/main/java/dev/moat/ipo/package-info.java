/**
 * The bottom-up pass: schedules components, keeps their summaries, and derives verdicts from them.
 */
@NullMarked
package dev.moat.ipo;

import org.jspecify.annotations.NullMarked;
