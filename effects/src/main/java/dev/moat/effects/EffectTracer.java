package dev.moat.effects;

import com.google.common.collect.FluentIterable;
import dev.moat.callgraph.Doubts;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds a chain of calls to an instruction that has some effect, since summaries carry no reasons.
 */
final class EffectTracer {
  private final Engine engine;
  private final EffectSolver solver;
  private final SideEffect wanted;
  private final Set<EffectContext> seen = new HashSet<>();

  /** An instruction that has the effect, by itself or through a callee. */
  private record Lead(TraceStep step, @Nullable EffectContext callee) {}

  private EffectTracer(Engine engine, EffectSolver solver, SideEffect wanted) {
    this.engine = engine;
    this.solver = solver;
    this.wanted = wanted;
  }

  static List<TraceStep> trace(
      Engine engine, EffectSolver solver, EffectContext root, SideEffect wanted) {
    return new EffectTracer(engine, solver, wanted).from(root);
  }

  private List<TraceStep> from(EffectContext root) {
    Deque<TraceStep> steps = new ArrayDeque<>();
    Deque<Iterator<Lead>> path = new ArrayDeque<>();
    seen.add(root);
    path.add(leads(root));
    while (!path.isEmpty()) {
      if (!path.getLast().hasNext()) {
        path.removeLast();
        steps.pollLast();
        continue;
      }
      Lead lead = path.getLast().next();
      EffectContext callee = lead.callee();
      if (callee == null) {
        steps.add(lead.step());
        return List.copyOf(steps);
      }
      if (seen.add(callee)) {
        steps.add(lead.step());
        path.add(leads(callee));
      }
    }
    return List.of(
        new TraceStep(
            root.method(),
            Step.NOWHERE,
            "runs code " + Doubts.ofBound("it has too many effects or pending calls")));
  }

  /** They are found one operation at a time, since each may have callees to solve. */
  private Iterator<Lead> leads(EffectContext context) {
    EffectRules rules = solver.rules(context);
    if (rules == null) {
      return List.of(
              new Lead(
                  new TraceStep(context.method(), Step.NOWHERE, withoutCode(context.method())),
                  null))
          .iterator();
    }
    return FluentIterable.from(rules.operations())
        .transformAndConcat(operation -> leads(context.method(), operation))
        .iterator();
  }

  private String withoutCode(MethodRef method) {
    Member member = engine.program().declaration(method);
    if (!wanted.equals(SideEffect.UNKNOWN)) {
      return wanted.describe();
    }
    if (member != null && member.isNative()) {
      return "is native code";
    }
    LinkedBody own = engine.ownBody(method);
    Flow.Failure failure = own == null ? null : own.flow().failure();
    return failure != null
        ? "is not analysed: " + failure.message()
        : "is not analysed, or has a model, which tells nothing of its effects";
  }

  private List<Lead> leads(MethodRef method, EffectRules.Operation operation) {
    SortedMap<String, Lead> leads = new TreeMap<>();
    operation
        .rule()
        .accept(
            new EffectListener() {
              @Override
              public EffectSummary summary(EffectContext callee) {
                return solver.summary(callee);
              }

              @Override
              public void effect(
                  SideEffect effect, ObjectPaths on, @Nullable EffectContext callee) {
                if (effect.equals(wanted)) {
                  add(
                      callee == null ? effect.describe() : "calls " + callee.method().shortName(),
                      callee);
                }
              }

              @Override
              public void unknown(Supplier<String> why) {
                if (wanted.equals(SideEffect.UNKNOWN)) {
                  add(why.get(), null);
                }
              }

              @Override
              public void pending(EffectSummary.Pending call, List<ObjectPaths> arguments) {}

              private void add(String text, @Nullable EffectContext callee) {
                leads.put(
                    (callee == null ? "" : "by " + callee) + " " + text,
                    new Lead(new TraceStep(method, operation.at(), text), callee));
              }
            });
    return List.copyOf(leads.values());
  }
}
