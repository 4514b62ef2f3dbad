package dev.moat.ipo.extract;

import dev.moat.ipo.solve.CallRecord;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.summaries.Summary;

/** The summary of a method context, and what the summary leaves out. */
public record SummaryResult(Summary summary, CallRecord callRecord) {
  public static SummaryResult unknown(EscapeRoute route) {
    return new SummaryResult(Summary.unknown(route), CallRecord.UNKNOWN);
  }
}
