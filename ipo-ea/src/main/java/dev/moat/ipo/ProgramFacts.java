package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Digest;
import dev.moat.summaries.Summary;
import org.jspecify.annotations.Nullable;

/** Answers a solver's questions from the program and from the summaries of lower components. */
final class ProgramFacts implements QuerySource {
  private final Dispatcher dispatcher;
  private final BottomUp summaries;
  private final CallGraph callGraph;
  private final Flows flows;
  private final Tier tier;

  ProgramFacts(
      Dispatcher dispatcher, CallGraph callGraph, Flows flows, BottomUp summaries, Tier tier) {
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
  public Summary callee(Unit unit) {
    return summaries.solved(unit, tier.forCallees()).summary();
  }

  @Override
  public Summary settled(Unit unit) {
    return summaries.solved(unit, tier.forSettled()).summary();
  }

  @Override
  public Digest calleeHash(Unit unit) {
    return requireNonNull(summaries.stamped(unit, tier.forCallees()).hash());
  }

  @Override
  public Digest settledHash(Unit unit) {
    return requireNonNull(summaries.stamped(unit, tier.forSettled()).hash());
  }

  @Override
  public @Nullable LinkedBody code(Unit unit) {
    LinkedBody body = callGraph.body(unit);
    return flows.isCode(body) && body.flow().failure() == null ? body : null;
  }

  @Override
  public Digest codeHash(Unit unit) {
    return flows.linkedHash(callGraph.body(unit));
  }
}
