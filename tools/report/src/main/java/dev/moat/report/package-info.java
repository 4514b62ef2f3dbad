/** Writes results for people and for programs. */
@NullMarked
package dev.moat.report;

import org.jspecify.annotations.NullMarked;
