package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.types.TypeFlow;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.query.QuerySource;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Digest;
import dev.moat.summaries.Summary;
import org.jspecify.annotations.Nullable;

/** Answers a solver's queries from the program and from the summaries of lower components. */
record ProgramFacts(Engine engine, Tier tier, @Nullable Typing typing) implements QuerySource {
  @Override
  public TypeFlow typeFlow() {
    return engine.typeFlow();
  }

  @Override
  public Hierarchy hierarchy() {
    return engine.program().hierarchy();
  }

  @Override
  public Dispatcher dispatcher() {
    return engine.dispatcher();
  }

  @Override
  public Summary callee(MethodContext context) {
    return engine.summaries.solved(context, tier.forCallees()).summary();
  }

  @Override
  public Summary resolved(MethodContext context) {
    return engine.summaries.solved(context, tier.forResolved()).summary();
  }

  @Override
  public Digest calleeHash(MethodContext context) {
    return requireNonNull(engine.summaries.hashed(context, tier.forCallees()).hash());
  }

  @Override
  public Digest resolvedHash(MethodContext context) {
    return requireNonNull(engine.summaries.hashed(context, tier.forResolved()).hash());
  }

  @Override
  public @Nullable LinkedBody code(MethodContext context) {
    LinkedBody body = engine.callGraph.body(context);
    return engine.flows.isCode(body) && body.flow().failure() == null ? body : null;
  }

  @Override
  public Digest codeHash(MethodContext context) {
    return engine.flows.linkedHash(engine.callGraph.body(context));
  }
}
