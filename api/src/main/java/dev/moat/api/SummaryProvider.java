package dev.moat.api;

import java.util.Optional;

/** A client's own summaries. Callers of a method see the summary in place of its code. */
@FunctionalInterface
public interface SummaryProvider {
  /**
   * The summary of a method, as the statements of a model, one to a line: for example {@code
   * "this.last = p0\nreturn this"}. Empty leaves the method to Moat.
   *
   * <p>Moat asks at most once for each method that it meets, from any thread, also for methods of
   * classes that are missing. The provider must not call back into Moat.
   */
  Optional<String> summaryOf(MethodId method);
}
