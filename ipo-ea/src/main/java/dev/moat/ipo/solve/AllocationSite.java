package dev.moat.ipo.solve;

import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.summaries.Origin;
import java.util.List;

/**
 * Where a fresh node comes from.
 *
 * @param at the body's instruction that makes it, or under which a callee does
 * @param own whether that instruction itself makes it
 * @param value the first value that holds it
 */
public record AllocationSite(
    Node node, int at, boolean own, List<Origin> origins, PointsToSet value) {}
