package dev.moat.callgraph;

import java.util.List;

/**
 * The methods that a virtual call may run.
 *
 * @param units empty if the call can only fail, or if the targets are not known
 * @param known false if unknown code may run, or more methods than are worth following
 */
public record Targets(List<Unit> units, boolean known) {
  public static final Targets UNKNOWN = new Targets(List.of(), false);
  public static final Targets NONE = new Targets(List.of(), true);
}
