package dev.moat.api;

/** What to make of the ways in which a client's body differs from its class file. */
public enum Edits {
  /**
   * They may be accidents, as when SootUp loses a flow in building the body. Answers hold for the
   * body and for the class file.
   */
  CHECKED,
  /**
   * They are meant, and the body is the code that will run. Answers hold for the body alone, so a
   * flow that SootUp lost stays lost: check {@link MethodFacts#lostFlow} of each body before you
   * edit it or copy from it.
   */
  MEANT;

  boolean areMeant() {
    return this == MEANT;
  }
}
