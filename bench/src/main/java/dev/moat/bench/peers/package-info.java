/** The parts of {@code bench/peers}, which measures Moat beside OPAL and SootUp. */
@NullMarked
package dev.moat.bench.peers;

import org.jspecify.annotations.NullMarked;
