package dev.moat.summaries.model;

import dev.moat.program.symbol.MethodRef;
import java.util.List;

/**
 * The description of one method, or of all its overloads.
 *
 * @param descriptor empty for all overloads
 */
public record Model(
    Line header, String owner, String name, String descriptor, List<Line> statements) {

  /** A line of a model file, split at white space. */
  public record Line(String source, int number, List<String> words) {}

  boolean covers(MethodRef method) {
    return descriptor.isEmpty() || descriptor.equals(method.descriptor());
  }
}
