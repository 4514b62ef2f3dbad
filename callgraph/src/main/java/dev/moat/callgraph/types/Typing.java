package dev.moat.callgraph.types;

/**
 * What the verdicts of one method may take from type flow.
 *
 * @param fromEntries whether only code that the entry points reach brings classes to a call
 * @param conditions those that an answer may rest on
 */
public record Typing(boolean fromEntries, Conditions conditions) {
  /** From the fewest to the most. */
  public enum Conditions {
    NONE,
    FIELDS,
    ALL
  }

  public Typing atMost(Conditions most) {
    return conditions.compareTo(most) <= 0 ? this : new Typing(fromEntries, most);
  }

  boolean conditional() {
    return conditions != Conditions.NONE;
  }
}
