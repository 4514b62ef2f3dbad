/** Makes runnable, deterministic Java programs from a seed, and shrinks those that show a fault. */
@NullMarked
package dev.moat.bench.generate;

import org.jspecify.annotations.NullMarked;
