package dev.moat.summaries.model;

import dev.moat.program.symbol.MethodRef;
import java.util.Collections;
import java.util.List;

/**
 * The description of one method, or of all its overloads.
 *
 * @param descriptor empty for all overloads
 */
record Model(Line header, String owner, String name, String descriptor, List<Line> statements) {

  /** A line of a model file, split at white space. */
  record Line(String source, int number, List<String> words) {}

  boolean covers(MethodRef method) {
    return descriptor.isEmpty() || descriptor.equals(method.descriptor());
  }

  /** Whether it gives every argument away, and so holds for any override as well. */
  boolean givesAllAway() {
    return statements.stream()
        .anyMatch(line -> Collections.indexOfSubList(line.words(), List.of("escape", "all")) == 0);
  }
}
