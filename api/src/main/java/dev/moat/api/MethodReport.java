package dev.moat.api;

import java.util.List;

/**
 * All that is known about one method. Sites and captures are in the order of their offsets.
 *
 * @param stayingResults the calls that return null or a new object which is unreachable once this
 *     method's call ends. Unlike a capture, that says nothing of other objects of the same origin
 */
public record MethodReport(
    FunctionEscapeSummary summary,
    List<SiteVerdict> sites,
    List<Capture> captures,
    List<ConditionalCapture> conditionalCaptures,
    List<Position> stayingResults) {
  /** A report of sites and captures alone. */
  public MethodReport(
      FunctionEscapeSummary summary, List<SiteVerdict> sites, List<Capture> captures) {
    this(summary, sites, captures, List.of(), List.of());
  }
}
