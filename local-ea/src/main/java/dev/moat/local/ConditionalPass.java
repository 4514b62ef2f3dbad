package dev.moat.local;

import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.types.TypeCondition;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.Engine;
import dev.moat.ipo.MethodVerdicts;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.reuse.CachedPass;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Runs both passes over a method again, if a call that they could not follow has targets under a
 * condition. The summaries are the same. Thread-safe, except for {@link #forget}.
 */
public final class ConditionalPass {
  private final Engine engine;
  private final Refiner refiner;
  private final Map<MethodRef, Attempt> attempts = new ConcurrentHashMap<>();

  /**
   * What came of a method, and what an edit may outdate it by.
   *
   * @param classes those that were looked at for its captures, or hold the calls of its conditions
   */
  private record Attempt(
      @Nullable ConditionalVerdicts verdicts,
      CachedPass.Result<Refinement> refinement,
      Set<String> classes) {
    static final Attempt NONE =
        new Attempt(null, new CachedPass.Result<>(Refinement.EMPTY, List.of()), Set.of());
  }

  public ConditionalPass(Engine engine, Refiner refiner) {
    this.engine = engine;
    this.refiner = refiner;
  }

  /** Null if no condition would let the method gain. */
  public @Nullable ConditionalVerdicts of(Code code) {
    Attempt known = attempts.get(code.method());
    if (known == null) {
      known = attempt(code);
      attempts.put(code.method(), known);
    }
    return known.verdicts();
  }

  /**
   * Drops what an edit may have changed, and returns the classes concerned.
   *
   * @param stale the classes whose other verdicts were dropped
   */
  public Set<String> forget(String editedClass, Set<MethodRef> edited, Set<String> stale) {
    Set<String> classes = new HashSet<>();
    attempts.forEach(
        (method, known) -> {
          if (stale.contains(method.owner())
              || known.classes().contains(editedClass)
              || known.refinement().readCodeOf(edited)) {
            attempts.remove(method);
            classes.add(method.owner());
          }
        });
    return classes;
  }

  private Attempt attempt(Code code) {
    MethodRef method = code.method();
    CachedPass.Result<Refinement> sure = refiner.refined(code);
    boolean doubted =
        sure.value().sites().values().stream()
            .anyMatch(site -> (site.routes() & EscapeRoute.UNKNOWN_CALL.bit()) != 0);
    List<Query<?>> asked = new ArrayList<>(engine.reads(method));
    asked.addAll(doubted ? sure.reads() : List.of());
    Typing typing = engine.typing(method, true);
    if (!TargetsByTypeFlow.anyGains(asked, doubted, engine.facts(typing))) {
      return Attempt.NONE;
    }
    Set<MethodContext> consulted = new HashSet<>();
    CachedPass.Result<MethodVerdicts> verdicts = engine.conditionalVerdicts(method, consulted);
    BottomUpVerdicts bottomUp = verdicts.value().bottomUp();
    CachedPass.Result<Refinement> refinement =
        sure.value().sites().values().stream().anyMatch(ConditionalPass::mayStay)
                || !engine.verdicts(method).captures().containsAll(verdicts.value().captures())
            ? refiner.refine(code, () -> engine.ownBody(method), typing, bottomUp)
            : new CachedPass.Result<>(
                VerdictRefinement.unrefined(code.sites(), bottomUp, at -> true), List.of());
    List<Query<?>> reads = new ArrayList<>(verdicts.reads());
    reads.addAll(refinement.reads());
    List<TypeCondition> conditions = engine.conditions(method, reads);
    return new Attempt(
        conditions.isEmpty()
            ? null
            : new ConditionalVerdicts(
                verdicts.value(),
                refinement.value(),
                conditions,
                engine.conditions(method, verdicts.reads())),
        refinement,
        classesOf(consulted, conditions));
  }

  /** The local pass costs most, and seldom repays it for an object that has some other way out. */
  private static boolean mayStay(Refinement.Verdict site) {
    return (site.routes() & ~EscapeRoute.LIMIT.bit()) == EscapeRoute.UNKNOWN_CALL.bit();
  }

  private static Set<String> classesOf(
      Set<MethodContext> consulted, List<TypeCondition> conditions) {
    Set<String> classes = new HashSet<>();
    for (MethodContext context : consulted) {
      String owner = context.method().owner();
      classes.add(Objects.requireNonNullElse(Lambda.hostOf(owner), owner));
    }
    for (TypeCondition condition : conditions) {
      if (condition instanceof TypeCondition.OnReceiver receiver) {
        classes.add(receiver.call().caller().owner());
      }
    }
    return classes;
  }
}
