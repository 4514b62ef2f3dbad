package dev.moat.ipo;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.reuse.Knowledge;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.codec.Digest;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.summaries.Summary;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Answers a solver's questions from the program and from the summaries of lower components. */
final class ProgramFacts implements Knowledge {
  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;
  private final BottomUp summaries;
  private final CallGraph callGraph;
  private final Flows flows;
  private final Tier tier;

  ProgramFacts(
      Hierarchy hierarchy,
      Dispatcher dispatcher,
      CallGraph callGraph,
      Flows flows,
      BottomUp summaries,
      Tier tier) {
    this.callGraph = callGraph;
    this.flows = flows;
    this.hierarchy = hierarchy;
    this.dispatcher = dispatcher;
    this.summaries = summaries;
    this.tier = tier;
  }

  @Override
  public Hierarchy.Fit fit(String exactClass, String type) {
    return hierarchy.fit(exactClass, type);
  }

  @Override
  public boolean isExact(String type) {
    return dispatcher.exactClass(type) != null;
  }

  @Override
  public Targets onClass(String exactClass, MethodRef method) {
    return dispatcher.onClass(exactClass, method);
  }

  @Override
  public Targets onType(String type, MethodRef method) {
    return dispatcher.onType(type, method);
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
  public @Nullable FieldRef field(FieldRef named) {
    return hierarchy.resolve(named);
  }

  @Override
  public @Nullable String classIn(FieldRef named) {
    FieldRef field = hierarchy.resolve(named);
    ClassFile owner = field == null ? null : hierarchy.program().find(field.owner());
    return owner == null || (owner.fields().getOrDefault(field, 0) & Opcodes.ACC_FINAL) == 0
        ? null
        : owner.singletons().get(field);
  }

  @Override
  public Digest codeHash(Unit unit) {
    return flows.linkedHash(callGraph.body(unit));
  }
}
