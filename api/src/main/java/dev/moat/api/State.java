package dev.moat.api;

/** How far an object gets, in the three steps that compilers use. */
public enum State {
  /** It stays in the frame, and no call that remains receives it. */
  NO_ESCAPE("NoEscape"),
  /** It stays in the frame, but is lent to a call, or is held by an object that is. */
  ARG_ESCAPE("ArgEscape"),
  /** It may outlive the frame. */
  GLOBAL_ESCAPE("GlobalEscape");

  private final String label;

  State(String label) {
    this.label = label;
  }

  static State of(int routes, boolean lent) {
    return routes != 0 ? GLOBAL_ESCAPE : lent ? ARG_ESCAPE : NO_ESCAPE;
  }

  /** The word used in reports. */
  public String label() {
    return label;
  }
}
