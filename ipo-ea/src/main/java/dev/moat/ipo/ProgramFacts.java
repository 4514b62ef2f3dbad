package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Digest;
import dev.moat.summaries.Summary;
import org.jspecify.annotations.Nullable;

/** Answers a solver's queries from the program and from the summaries of lower components. */
final class ProgramFacts implements QuerySource {
  private final Dispatcher dispatcher;
  private final BottomUpPass summaries;
  private final CallGraph callGraph;
  private final FlowTable flows;
  private final Tier tier;

  ProgramFacts(
      Dispatcher dispatcher,
      CallGraph callGraph,
      FlowTable flows,
      BottomUpPass summaries,
      Tier tier) {
    this.callGraph = callGraph;
    this.flows = flows;
    this.dispatcher = dispatcher;
    this.summaries = summaries;
    this.tier = tier;
  }

  @Override
  public Hierarchy hierarchy() {
    return dispatcher.hierarchy();
  }

  @Override
  public Dispatcher dispatcher() {
    return dispatcher;
  }

  @Override
  public Summary callee(MethodContext context) {
    return summaries.solved(context, tier.forCallees()).summary();
  }

  @Override
  public Summary resolved(MethodContext context) {
    return summaries.solved(context, tier.forResolved()).summary();
  }

  @Override
  public Digest calleeHash(MethodContext context) {
    return requireNonNull(summaries.hashed(context, tier.forCallees()).hash());
  }

  @Override
  public Digest resolvedHash(MethodContext context) {
    return requireNonNull(summaries.hashed(context, tier.forResolved()).hash());
  }

  @Override
  public @Nullable LinkedBody code(MethodContext context) {
    LinkedBody body = callGraph.body(context);
    return flows.isCode(body) && body.flow().failure() == null ? body : null;
  }

  @Override
  public Digest codeHash(MethodContext context) {
    return flows.linkedHash(callGraph.body(context));
  }
}
