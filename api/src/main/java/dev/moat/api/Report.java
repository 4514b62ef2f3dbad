package dev.moat.api;

import java.util.List;

/**
 * The results for all methods of the inputs.
 *
 * @param methods sorted by class, name and descriptor
 * @param assumptions what the verdicts rest on for this program, beyond the documented rules
 */
public record Report(
    World world,
    List<MethodReport> methods,
    List<Problem> problems,
    List<String> assumptions,
    Statistics statistics) {
  /** The sites of all methods, in their order. */
  public List<SiteVerdict> sites() {
    return methods.stream().flatMap(method -> method.sites().stream()).toList();
  }
}
