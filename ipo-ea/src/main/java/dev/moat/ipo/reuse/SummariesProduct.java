package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Component;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.ComponentSolver;
import dev.moat.ipo.extract.Solved;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.QueryRecorder;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.SummaryCodec;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The summaries of a component's members. An instance serves one run. */
final class SummariesProduct implements Product<Reuse.Members> {
  private final Component component;
  private final Tier tier;
  private final boolean hashing;

  /** Each summary is encoded once, for both its hash and the entry. */
  private final List<byte[]> encoded = new ArrayList<>();

  SummariesProduct(Component component, Tier tier, boolean hashing) {
    this.component = component;
    this.tier = tier;
    this.hashing = hashing;
  }

  @Override
  public Reuse.Members compute(QueryRecorder recorder) {
    ComponentSolver.Result result = ComponentSolver.solve(component, recorder, tier);
    List<Unit> settled = SummaryOf.askedIn(recorder.queries());
    return new Reuse.Members(
        result.members().stream().map(solved -> stamp(solved, settled)).toList(),
        result.tierMattered());
  }

  /** Gives a summary the hash by which the entries of its callers know it. */
  Stamped stamp(Solved solved, List<Unit> settled) {
    if (!hashing) {
      return new Stamped(solved, null, settled);
    }
    byte[] bytes = SummaryCodec.write(solved.summary(), new Encoder()).toBytes();
    encoded.add(bytes);
    return new Stamped(solved, Digest.of(bytes), settled);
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
  public Reuse.Members read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    List<Unit> settled = SummaryOf.askedIn(queries);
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
