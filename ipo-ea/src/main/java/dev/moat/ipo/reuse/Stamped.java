package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Solved;
import dev.moat.program.codec.Digest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A result with what is needed to cache whatever is built on it.
 *
 * @param hash the hash of the summary; null if there is no cache
 * @param settled the targets whose summaries its component found while solving
 */
public record Stamped(Solved solved, @Nullable Digest hash, List<Unit> settled) {}
