package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Component;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.classfile.BodyHash;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Brings an engine up to date after some bodies of one class have changed and nothing else has. It
 * solves their components again, and succeeds if every summary comes out as it was, so that nothing
 * built on them has to be looked at. No other thread may be at work meanwhile.
 */
public final class IncrementalUpdate {
  private static final List<Tier> SUMMARY_TIERS = List.of(Tier.LINKED, Tier.RESOLVED);

  private final CallGraph callGraph;
  private final BottomUpPass summaries;
  private final Set<MethodRef> changed;
  private final Map<MethodContext, LinkedBody> oldBodies = new HashMap<>();
  private final Map<Tier, Map<MethodContext, SummaryResult>> oldResults = new EnumMap<>(Tier.class);

  /** The captures that relied on the old call records of these must be audited again. */
  private final Set<MethodContext> newCallRecords = new HashSet<>();

  /**
   * What a new version of a class has changed.
   *
   * @param edited the methods whose code differs
   * @param staleClasses those whose verdicts or positions may differ
   * @param outdates whether the captures of a method must be audited again
   */
  public record Change(
      Set<MethodRef> edited, Set<String> staleClasses, Predicate<Engine.Audited> outdates) {}

  /**
   * Puts a new version of a class in place, if that leaves every summary as it was.
   *
   * @return null if more has changed, in which case the engine and its program must not be used
   *     again
   */
  public static @Nullable Change replace(Engine engine, ClassFile file) {
    ClassFile old = engine.program().replaceCode(file);
    if (old == null) {
      return null;
    }
    Set<MethodRef> changed = new HashSet<>();
    for (Member member : file.methods()) {
      if (!BodyHash.of(old.code(member.ref())).equals(BodyHash.of(file.code(member.ref())))) {
        changed.add(member.ref());
      }
    }
    IncrementalUpdate update = new IncrementalUpdate(engine, changed);
    if (!engine.dispatcher().specialisesAsBefore(file.name())
        || !update.keepsSummaries()
        || !engine.keepsTypes(file.name())) {
      return null;
    }
    Set<String> stale =
        engine.forgetVerdicts(
            (method, audited) ->
                method.owner().equals(file.name()) || update.outdates(audited, file.name()));
    stale.add(file.name());
    return new Change(changed, stale, audited -> update.outdates(audited, file.name()));
  }

  /**
   * Drops the flows, verdicts and summaries of the changed methods, and keeps the old ones to
   * compare.
   */
  private IncrementalUpdate(Engine engine, Set<MethodRef> changed) {
    this.callGraph = engine.callGraph;
    this.summaries = engine.summaries;
    this.changed = changed;
    changed.forEach(engine.flows::forget);
    engine.forgetBottomUp(changed);
    for (Component component : callGraph.forget(changed)) {
      component.members().forEach(body -> oldBodies.put(body.context(), body));
      for (Tier tier : SUMMARY_TIERS) {
        oldResults
            .computeIfAbsent(tier, key -> new HashMap<>())
            .putAll(summaries.forget(component, tier));
      }
    }
  }

  /** Whether all summaries are as before. If not, the engine must not be used again. */
  private boolean keepsSummaries() {
    if (mayCloseCycle()) {
      return false;
    }
    // Callers that stay must find the components of their callees in the graph.
    oldBodies.keySet().forEach(callGraph::componentOf);
    for (Tier tier : SUMMARY_TIERS) {
      for (Map.Entry<MethodContext, SummaryResult> old :
          oldResults.getOrDefault(tier, Map.of()).entrySet()) {
        SummaryResult fresh = summaries.solved(old.getKey(), tier);
        if (!fresh.summary().equals(old.getValue().summary())) {
          return false;
        }
        if (!fresh.callRecord().equals(old.getValue().callRecord())) {
          newCallRecords.add(old.getKey());
        }
      }
    }
    return true;
  }

  private boolean outdates(Engine.Audited audited, String editedClass) {
    return audited.verdicts().captures().stream()
            .anyMatch(capture -> capture.allocator().owner().equals(editedClass))
        || audited.consulted().stream()
            .anyMatch(
                context -> newCallRecords.contains(context) || changed.contains(context.method()));
  }

  /** A new call that leads back to a changed component may merge components that were kept. */
  private boolean mayCloseCycle() {
    Set<MethodContext> seen = new HashSet<>();
    for (LinkedBody old : oldBodies.values()) {
      callGraph.body(old.context()).callees().stream()
          .filter(callee -> !old.callees().contains(callee))
          .forEach(seen::add);
    }
    Deque<MethodContext> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      MethodContext context = pending.remove();
      if (oldBodies.containsKey(context)) {
        return true;
      }
      callGraph.body(context).callees().stream().filter(seen::add).forEach(pending::add);
    }
    return false;
  }
}
