/** Programs that {@code bench/optimize} runs to measure the optimiser. */
@NullMarked
package dev.moat.bench.optimize;

import org.jspecify.annotations.NullMarked;
