package dev.moat.api;

import java.util.List;

/**
 * Something that a conditional verdict rests on. It holds while only the code that Moat has seen
 * runs, and no reflection writes a field. An optimiser must test it at run time.
 */
public sealed interface Condition {
  /**
   * Every class that the seen code can bring there, sorted and never empty. A lambda is named as by
   * {@link ProgramStructure#lambdas}.
   */
  List<String> classes();

  /**
   * A field holds only null or these classes. Reflection can break it, as a mapper or a mock uses
   * it.
   */
  record OfField(String className, String name, List<String> classes) implements Condition {}

  /** The receiver of a call is of one of these classes. Unseen or generated code can break it. */
  record OfReceiver(Position call, List<String> classes) implements Condition {}
}
