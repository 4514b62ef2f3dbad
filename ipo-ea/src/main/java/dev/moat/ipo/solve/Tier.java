package dev.moat.ipo.solve;

/**
 * How far a solver run follows virtual calls. A tier finds targets only among the summaries of the
 * tiers before it, so no cycle is ever discovered while solving.
 */
public enum Tier {
  /** Leaves every virtual call pending. */
  LINKED,
  /** Settles the calls whose receiver is not a caller's. */
  SETTLED,
  /** Settles the rest by the class hierarchy. It yields a method's own verdicts, not a summary. */
  CLOSED;

  /** The tier of the summaries that it applies to linked targets. */
  public Tier forCallees() {
    return this == LINKED ? LINKED : SETTLED;
  }

  /** The tier of the summaries that it applies to the targets it finds. */
  public Tier forSettled() {
    return this == CLOSED ? SETTLED : LINKED;
  }
}
