/** Programs that {@code bench/run} times. */
@NullMarked
package dev.moat.bench;

import org.jspecify.annotations.NullMarked;
