package dev.moat.effects;

import com.google.common.collect.Lists;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.CallTargets;
import dev.moat.ipo.Engine;
import dev.moat.ipo.query.BodyOf;
import dev.moat.program.classfile.Member;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds effect summaries on demand. Each is a least fixed point, so it does not depend on who asks
 * first. A method that runs unknown code is looked at no further. Thread-safe.
 */
final class EffectSolver {
  private final Engine engine;
  private final FieldKinds fields;
  private final Map<EffectContext, EffectSummary> solved = new ConcurrentHashMap<>();

  EffectSolver(Engine engine) {
    this.engine = engine;
    this.fields = new FieldKinds(engine);
  }

  EffectSummary summary(EffectContext context) {
    EffectSummary known = solved.get(context);
    return known != null ? known : new Search().from(context);
  }

  /** Null if the method is described, or its code is not analysed. */
  @Nullable EffectRules rules(EffectContext context) {
    Member member = engine.program().declaration(context.method());
    if (member == null || JdkEffects.of(engine.program(), fields, context.context()) != null) {
      return null;
    }
    // An abstract method stands for its implementations, unless it is itself a call's target.
    LinkedBody body =
        member.isAbstract()
            ? Optional.ofNullable(engine.ownBody(member.ref()))
                .filter(own -> own.callees().stream().noneMatch(new CallTargets(engine)::standsIn))
                .orElse(null)
            : engine.facts().ask(new BodyOf(context.context())).orElse(null);
    return body == null ? null : new EffectRules(engine, fields, context, body);
  }

  /** A method whose summary is still growing, and the operations that have read it. */
  private static final class Growing {
    final EffectSummary summary = new EffectSummary();
    final Set<Task> readers = new LinkedHashSet<>();
  }

  private record Task(Growing method, EffectRules.Operation operation) {}

  private final class Search {
    private final Map<EffectContext, Growing> growing = new HashMap<>();
    private final Deque<Task> urgent = new ArrayDeque<>();

    /** The readers of summaries that have grown. They wait, since those may grow again. */
    private final Set<Task> stale = new LinkedHashSet<>();

    EffectSummary from(EffectContext root) {
      EffectSummary result = start(root).summary;
      while (!urgent.isEmpty() || !stale.isEmpty()) {
        Task task = urgent.isEmpty() ? stale.iterator().next() : urgent.pop();
        stale.remove(task);
        if (!task.method().summary.isUnknown()) {
          run(task);
        }
      }
      growing.forEach((context, method) -> solved.putIfAbsent(context, method.summary));
      return result;
    }

    private Growing start(EffectContext context) {
      Growing method = new Growing();
      growing.put(context, method);
      EffectRules rules = rules(context);
      if (rules == null) {
        method.summary.addAll(
            Objects.requireNonNullElseGet(
                JdkEffects.of(engine.program(), fields, context.context()),
                EffectSummary::unknown));
      } else {
        Lists.reverse(rules.operations())
            .forEach(operation -> urgent.push(new Task(method, operation)));
      }
      return method;
    }

    private void run(Task task) {
      Collector collector = new Collector(task);
      task.operation().rule().accept(collector);
      Growing method = task.method();
      if (method.summary.addAll(collector.found)) {
        method.readers.forEach(method.summary.isUnknown() ? urgent::push : stale::add);
      }
    }

    private final class Collector implements EffectListener {
      final EffectSummary found = new EffectSummary();
      private final Task task;

      Collector(Task task) {
        this.task = task;
      }

      @Override
      public EffectSummary summary(EffectContext callee) {
        Growing method = growing.get(callee);
        EffectSummary known = found.isUnknown() ? new EffectSummary() : solved.get(callee);
        if (known != null) {
          return known;
        }
        method = method != null ? method : start(callee);
        method.readers.add(task);
        return method.summary;
      }

      @Override
      public void effect(SideEffect effect, ObjectPaths on, @Nullable EffectContext callee) {
        found.add(effect, on);
      }

      @Override
      public void unknown(Supplier<String> why) {
        found.add(SideEffect.UNKNOWN, ObjectPaths.SHARED);
      }

      @Override
      public void pending(EffectSummary.Pending call, List<ObjectPaths> arguments) {
        found.add(call, arguments);
      }
    }
  }
}
