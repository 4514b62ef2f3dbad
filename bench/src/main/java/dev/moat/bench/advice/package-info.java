/** Measures how much of a real program's allocation gets advice. */
@NullMarked
package dev.moat.bench.advice;

import org.jspecify.annotations.NullMarked;
