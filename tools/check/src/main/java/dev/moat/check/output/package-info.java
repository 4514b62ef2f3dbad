/** Writes what a check found, for people and for code review tools. */
@NullMarked
package dev.moat.check.output;

import org.jspecify.annotations.NullMarked;
