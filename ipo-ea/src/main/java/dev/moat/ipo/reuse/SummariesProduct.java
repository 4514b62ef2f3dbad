package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Component;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.ComponentSolver;
import dev.moat.ipo.extract.Solved;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.SummaryCodec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The summaries of a component's members. An instance serves one run. */
final class SummariesProduct implements Product<Reuse.Members> {
  private final Component component;
  private final Tier tier;
  private final Stamps stamps;

  /** Each summary is encoded once, for both its hash and the entry. */
  private final List<byte[]> encoded = new ArrayList<>();

  SummariesProduct(Component component, Tier tier, Stamps stamps) {
    this.component = component;
    this.tier = tier;
    this.stamps = stamps;
  }

  @Override
  public Reuse.Members compute(Recorder recorder) {
    ComponentSolver.Result result = ComponentSolver.solve(component, recorder, tier);
    List<Unit> settled = Question.settledIn(recorder.questions());
    return new Reuse.Members(
        result.members().stream()
            .map(solved -> stamps.stamp(solved, settled, encoded::add))
            .toList(),
        result.tierMattered());
  }

  @Override
  public boolean holdsInAnyTier(Reuse.Members members) {
    return !members.tierMattered();
  }

  @Override
  public void write(Reuse.Members members, Encoder out) {
    out.number(members.results().size());
    for (int i = 0; i < encoded.size(); i++) {
      Stamped result = members.results().get(i);
      ResultCodec.writeLedger(result.solved().ledger(), out.block(encoded.get(i)));
      out.digest(requireNonNull(result.hash()));
    }
  }

  @Override
  public Reuse.Members read(Decoder in, Collection<Question> questions, boolean anyTier) {
    List<Unit> settled = Question.settledIn(questions);
    return new Reuse.Members(
        in.list(
            () ->
                new Stamped(
                    new Solved(
                        SummaryCodec.read(new Decoder(in.block())), ResultCodec.readLedger(in)),
                    in.digest(),
                    settled)),
        !anyTier);
  }
}
