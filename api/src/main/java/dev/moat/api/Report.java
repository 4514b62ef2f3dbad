package dev.moat.api;

import java.util.List;

/**
 * The results for all methods of the inputs.
 *
 * @param methods sorted by class, name and descriptor
 * @param assumptions what the verdicts rest on for this program, beyond the documented rules
 * @param reopened the classes that keep some part of a closed world open, sorted
 */
public record Report(
    World world,
    List<MethodReport> methods,
    List<Problem> problems,
    List<String> assumptions,
    Statistics statistics,
    List<Reopening> reopened) {
  /** A report in which nothing is reopened. */
  public Report(
      World world,
      List<MethodReport> methods,
      List<Problem> problems,
      List<String> assumptions,
      Statistics statistics) {
    this(world, methods, problems, assumptions, statistics, List.of());
  }

  /** The sites of all methods, in their order. */
  public List<SiteVerdict> sites() {
    return methods.stream().flatMap(method -> method.sites().stream()).toList();
  }
}
