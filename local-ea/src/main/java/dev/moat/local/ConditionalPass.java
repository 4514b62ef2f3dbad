package dev.moat.local;

import dev.moat.callgraph.types.TypeCondition;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.Engine;
import dev.moat.ipo.IncrementalUpdate;
import dev.moat.ipo.MethodVerdicts;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.query.Query;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.reuse.CachedPass;
import dev.moat.local.verdict.ConditionalVerdicts;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Runs both passes over a method again, if a call that they could not follow has targets under a
 * condition. The summaries are the same. Thread-safe, except for {@link #forget}.
 */
public final class ConditionalPass {
  /** Where more calls need a condition, the local pass costs most and almost never gains. */
  private static final int MAX_CONDITIONS_TO_REFINE = 4;

  private final Engine engine;
  private final Refiner refiner;
  private final Memo<MethodRef, Attempt> attempts;

  /**
   * What came of a method, and what an edit may outdate it by.
   *
   * @param audited null if the method was not solved again
   * @param refinements those that were made or looked at
   */
  private record Attempt(
      @Nullable ConditionalVerdicts verdicts,
      Engine.@Nullable Audited audited,
      List<CachedPass.Result<Refinement>> refinements) {
    boolean isOutdatedBy(IncrementalUpdate.Change change) {
      return (audited != null && change.outdates().test(audited))
          || refinements.stream().anyMatch(result -> result.readCodeOf(change.edited()));
    }

    boolean namesCallIn(String className) {
      return verdicts != null
          && verdicts.conditions().stream()
              .anyMatch(
                  condition ->
                      condition instanceof TypeCondition.OnReceiver receiver
                          && receiver.call().caller().owner().equals(className));
    }
  }

  public ConditionalPass(Engine engine, Refiner refiner) {
    this.engine = engine;
    this.refiner = refiner;
    this.attempts = new Memo<>(engine.program().memos());
  }

  /** Null if no condition would let the method gain. */
  public @Nullable ConditionalVerdicts of(Code code) {
    return attempts.get(code.method(), () -> attempt(code)).verdicts();
  }

  /** Drops what an edit may have changed, and returns the classes whose reports are stale. */
  public Set<String> forget(String editedClass, IncrementalUpdate.Change change) {
    Set<String> stale = new HashSet<>();
    attempts.forEach(
        (method, known) -> {
          if (change.edited().contains(method) || known.isOutdatedBy(change)) {
            attempts.remove(method);
            stale.add(method.owner());
          } else if (known.namesCallIn(editedClass)) {
            stale.add(method.owner());
          }
        });
    return stale;
  }

  private Attempt attempt(Code code) {
    MethodRef method = code.method();
    CachedPass.Result<Refinement> sure = refiner.refined(code);
    boolean doubted =
        sure.value().sites().values().stream()
            .anyMatch(site -> (site.routes() & EscapeRoute.UNKNOWN_CALL.bit()) != 0);
    List<Query<?>> asked = new ArrayList<>(engine.reads(method));
    asked.addAll(doubted ? sure.reads() : List.of());
    if (!TargetsByTypeFlow.anyGains(asked, doubted, engine.facts(Typing.GIVEN_RECEIVERS))) {
      return new Attempt(null, null, List.of(sure));
    }
    CachedPass.Result<Engine.Audited> solved = engine.conditionalVerdicts(method);
    MethodVerdicts verdicts = solved.value().verdicts();
    BottomUpVerdicts bottomUp = verdicts.bottomUp();
    List<TypeCondition> ofSolver = engine.conditions(solved.reads());
    CachedPass.Result<Refinement> refinement =
        (ofSolver.size() <= MAX_CONDITIONS_TO_REFINE && anyMayYetStay(sure.value(), bottomUp))
                || !engine.verdicts(method).captures().containsAll(verdicts.captures())
            ? refiner.refine(code, () -> engine.ownBody(method), Typing.GIVEN_RECEIVERS, bottomUp)
            : new CachedPass.Result<>(
                VerdictRefinement.unrefined(code.sites(), bottomUp, at -> true), List.of());
    List<Query<?>> reads = new ArrayList<>(solved.reads());
    reads.addAll(refinement.reads());
    List<TypeCondition> conditions = engine.conditions(reads);
    return new Attempt(
        conditions.isEmpty()
            ? null
            : new ConditionalVerdicts(verdicts, refinement.value(), conditions, ofSolver),
        solved.value(),
        List.of(sure, refinement));
  }

  /** The local pass seldom helps an object that has some other way out than an unknown call. */
  private static boolean anyMayYetStay(Refinement sure, BottomUpVerdicts conditional) {
    return sure.sites().entrySet().stream()
        .anyMatch(
            site ->
                conditional.routesOf(site.getKey()) != 0
                    && (site.getValue().routes() & ~EscapeRoute.LIMIT.bit())
                        == EscapeRoute.UNKNOWN_CALL.bit());
  }
}
