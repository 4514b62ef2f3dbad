package dev.moat.ipo.reuse;

import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.extract.Judge;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Collection;

/** The bottom-up verdicts of one body. */
record FindingsProduct(LinkedBody body) implements Product<Reuse.Closed> {
  @Override
  public Reuse.Closed compute(Recorder recorder) {
    Findings findings = Judge.close(body, recorder);
    return new Reuse.Closed(findings, Question.settledIn(recorder.questions()));
  }

  @Override
  public void write(Reuse.Closed closed, Encoder out) {
    ResultCodec.writeFindings(closed.findings(), out);
  }

  @Override
  public Reuse.Closed read(Decoder in, Collection<Question> questions, boolean anyTier) {
    return new Reuse.Closed(ResultCodec.readFindings(in), Question.settledIn(questions));
  }
}
