package dev.moat.ipo.extract;

import dev.moat.ipo.solve.Ledger;
import dev.moat.program.flow.Route;
import dev.moat.summaries.Summary;

/** The summary of a unit, and what the summary leaves out. */
public record Solved(Summary summary, Ledger ledger) {
  public static Solved unknown(Route route) {
    return new Solved(Summary.unknown(route), Ledger.UNKNOWN);
  }
}
