package dev.moat.ipo.solve;

import dev.moat.ipo.graph.Var;
import org.jspecify.annotations.Nullable;

/** The value that receives exceptions of a type; null if nobody looks at them. */
public record Catcher(String type, @Nullable Var value) {}
