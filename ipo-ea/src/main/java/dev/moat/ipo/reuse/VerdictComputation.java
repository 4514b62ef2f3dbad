package dev.moat.ipo.reuse;

import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.extract.VerdictExtraction;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** The bottom-up verdicts of one body. */
record VerdictComputation(LinkedBody body) implements Computation<ResultCache.FinalResult> {
  @Override
  public ResultCache.FinalResult compute(QueryRecorder recorder) {
    BottomUpVerdicts bottomUp = VerdictExtraction.solve(body, recorder);
    return new ResultCache.FinalResult(bottomUp, Query.reads(recorder.queries()));
  }

  @Override
  public void write(ResultCache.FinalResult finalResult, Encoder out) {
    ResultCodec.writeVerdicts(finalResult.bottomUp(), out);
  }

  @Override
  public ResultCache.FinalResult read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    return new ResultCache.FinalResult(ResultCodec.readVerdicts(in), Query.reads(queries));
  }
}
