package dev.moat.api;

import java.util.List;

/** The shortest chain of steps from an object to one way out, through callees. */
public record Trace(Route route, List<Step> steps) {
  /** What happens to the object, or to its holder, at one instruction. */
  public record Step(Position position, String text) {}
}
