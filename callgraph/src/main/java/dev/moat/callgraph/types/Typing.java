package dev.moat.callgraph.types;

/** The conditions that an answer of type flow may rest on, from the fewest to the most. */
public enum Typing {
  SURE,
  GIVEN_FIELDS,
  GIVEN_RECEIVERS;

  public Typing atMost(Typing most) {
    return compareTo(most) <= 0 ? this : most;
  }

  boolean conditional() {
    return this != SURE;
  }
}
