/**
 * Jars built to make an analysis hang or run out of memory, for {@code bench/hostile} and tests.
 */
@NullMarked
package dev.moat.bench.hostile;

import org.jspecify.annotations.NullMarked;
