package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Component;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.ComponentSolver;
import dev.moat.ipo.extract.SummaryResult;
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
final class SummaryComputation implements Computation<ResultCache.Members> {
  private final Component component;
  private final Tier tier;
  private final boolean hashing;

  /** Each summary is encoded once, for both its hash and the entry. */
  private final List<byte[]> encoded = new ArrayList<>();

  SummaryComputation(Component component, Tier tier, boolean hashing) {
    this.component = component;
    this.tier = tier;
    this.hashing = hashing;
  }

  @Override
  public ResultCache.Members compute(QueryRecorder recorder) {
    ComponentSolver.Result result = ComponentSolver.solve(component, recorder, tier);
    List<MethodContext> resolved = SummaryOf.askedIn(recorder.queries());
    return new ResultCache.Members(
        result.members().stream().map(solved -> hash(solved, resolved)).toList(),
        result.tierMattered());
  }

  /** Gives a summary the hash by which the entries of its callers know it. */
  HashedSummary hash(SummaryResult solved, List<MethodContext> resolved) {
    if (!hashing) {
      return new HashedSummary(solved, null, resolved);
    }
    byte[] bytes = SummaryCodec.write(solved.summary(), new Encoder()).toBytes();
    encoded.add(bytes);
    return new HashedSummary(solved, Digest.of(bytes), resolved);
  }

  @Override
  public boolean holdsInAnyTier(ResultCache.Members members) {
    return !members.tierMattered();
  }

  @Override
  public void write(ResultCache.Members members, Encoder out) {
    out.number(members.results().size());
    for (int i = 0; i < encoded.size(); i++) {
      HashedSummary result = members.results().get(i);
      ResultCodec.writeCallRecord(result.solved().callRecord(), out.block(encoded.get(i)));
      out.digest(requireNonNull(result.hash()));
    }
  }

  @Override
  public ResultCache.Members read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    List<MethodContext> resolved = SummaryOf.askedIn(queries);
    return new ResultCache.Members(
        in.list(
            () ->
                new HashedSummary(
                    new SummaryResult(
                        SummaryCodec.read(new Decoder(in.block())), ResultCodec.readCallRecord(in)),
                    in.digest(),
                    resolved)),
        !anyTier);
  }
}
