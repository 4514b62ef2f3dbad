package dev.moat.ipo.reuse;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.program.codec.Digest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A summary with its hash, by which the cache entries of its callers depend on it.
 *
 * @param hash the hash of the summary; null if there is no cache
 * @param resolved the targets whose summaries its component found while solving
 */
public record HashedSummary(
    SummaryResult solved, @Nullable Digest hash, List<MethodContext> resolved) {}
