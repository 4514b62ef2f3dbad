package dev.moat.ipo.solve;

import dev.moat.ipo.graph.PointsToSet;
import org.jspecify.annotations.Nullable;

/** The value that receives exceptions of a type; null if nobody looks at them. */
public record CatchClause(String type, @Nullable PointsToSet value) {}
