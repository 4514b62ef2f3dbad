package dev.moat.api;

import java.util.List;

/** All that is known about one method. Sites and captures are in the order of their offsets. */
public record MethodReport(
    FunctionEscapeSummary summary,
    List<SiteVerdict> sites,
    List<Capture> captures,
    List<ConditionalCapture> conditionalCaptures) {
  /** A report without conditional captures. */
  public MethodReport(
      FunctionEscapeSummary summary, List<SiteVerdict> sites, List<Capture> captures) {
    this(summary, sites, captures, List.of());
  }
}
