package dev.moat.ipo.reuse;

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

/** The summaries of a component's members. */
final class SummaryComputation implements Computation<ResultCache.Members> {
  private final Component component;
  private final Tier tier;
  private final boolean hashing;

  SummaryComputation(Component component, Tier tier, boolean hashing) {
    this.component = component;
    this.tier = tier;
    this.hashing = hashing;
  }

  @Override
  public ResultCache.Members compute(QueryRecorder recorder) {
    ComponentSolver.Result result = ComponentSolver.solve(component, recorder, tier);
    return members(result.members(), SummaryOf.askedIn(recorder.queries()), result.tierMattered());
  }

  /** Gives each summary the hash by which the entries of its callers know it. */
  ResultCache.Members members(
      List<SummaryResult> solved, List<MethodContext> resolved, boolean tierMattered) {
    List<HashedSummary> results = new ArrayList<>(solved.size());
    List<byte[]> encoded = new ArrayList<>(solved.size());
    for (SummaryResult member : solved) {
      Digest hash = null;
      if (hashing) {
        byte[] bytes = SummaryCodec.write(member.summary(), new Encoder()).toBytes();
        encoded.add(bytes);
        hash = Digest.of(bytes);
      }
      results.add(new HashedSummary(member, hash, resolved));
    }
    return new ResultCache.Members(results, encoded, tierMattered);
  }

  @Override
  public boolean holdsInAnyTier(ResultCache.Members members) {
    return !members.tierMattered();
  }

  @Override
  public void write(ResultCache.Members members, Encoder out) {
    ResultCodec.writeMembers(members, out);
  }

  @Override
  public ResultCache.Members read(Decoder in, Collection<Query<?>> queries, boolean anyTier) {
    return ResultCodec.readMembers(in, SummaryOf.askedIn(queries), !anyTier);
  }
}
