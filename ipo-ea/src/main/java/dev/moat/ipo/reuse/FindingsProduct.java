package dev.moat.ipo.reuse;

import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.extract.Judge;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** The bottom-up verdicts of one body. */
record FindingsProduct(LinkedBody body) implements Product<Reuse.Closed> {
  @Override
  public Reuse.Closed compute(QueryRecorder recorder) {
    Findings findings = Judge.close(body, recorder);
    return new Reuse.Closed(findings, SummaryOf.askedIn(recorder.queries()));
  }

  @Override
  public void write(Reuse.Closed closed, Encoder out) {
    ResultCodec.writeFindings(closed.findings(), out);
  }

  @Override
  public Reuse.Closed read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    return new Reuse.Closed(ResultCodec.readFindings(in), SummaryOf.askedIn(queries));
  }
}
