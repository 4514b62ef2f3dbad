package dev.moat.ipo.graph;

/** One solver run took more work than any method may. Everything in it then escapes by limit. */
public final class OverBudget extends RuntimeException {
  private static final long serialVersionUID = 1;

  OverBudget() {
    super(null, null, false, false);
  }
}
