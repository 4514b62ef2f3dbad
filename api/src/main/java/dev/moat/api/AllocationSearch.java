package dev.moat.api;

import dev.moat.callgraph.reach.AllocationFinder;
import dev.moat.callgraph.reach.Exemptions;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds what calls may allocate, through all their callees. It remembers the code that it has
 * walked. Not thread-safe, and valid until the program is next edited.
 *
 * <p>Class loading, class initialisers and the JVM's own exceptions do not count. A final field is
 * taken to hold what its class puts there.
 */
@ForMoatTools
public final class AllocationSearch {
  private final Analysis analysis;
  private final Presenter presenter;
  private final AllocationPolicy policy;
  private final Map<Analysis, AllocationFinder> finders = new HashMap<>();
  private final Map<MethodId, AllocationFinder.Findings> known = new HashMap<>();

  AllocationSearch(Analysis analysis, AllocationPolicy policy) {
    this.analysis = analysis;
    this.presenter = new Presenter(analysis);
    this.policy = policy;
  }

  private AllocationFinder finder(Analysis analysis) {
    return new AllocationFinder(
        analysis.engine().dispatcher(),
        analysis.engine().typeFlow(),
        (method, at) -> receivers(analysis, method, at),
        new Exemptions(
            ofRefs(policy.ignored()),
            ofRefs(policy.promised()),
            ofRefs(policy.promisedOnAllPaths()),
            policy.confined().stream().map(AllocationSearch::confined).toList(),
            policy.exemptsThrowingPaths() || analysis.program().cut() != null,
            policy.steadyState()));
  }

  private static Predicate<MethodRef> ofRefs(Predicate<MethodId> test) {
    return method -> test.test(MethodId.of(method));
  }

  private static Exemptions.Confined confined(AllocationPolicy.IgnoredCalls calls) {
    return new Exemptions.Confined(
        ofRefs(calls.called()),
        ofRefs(calls.under()::contains),
        ofRefs(calls.at()::contains),
        field -> calls.on().contains(Types.display(field.owner()) + "#" + field.name()));
  }

  /** Where paths are cut, type flow misses their stores. */
  private static ClassSet receivers(Analysis analysis, MethodRef method, int at) {
    return analysis.program().cut() != null
        ? ClassSet.SATURATED
        : analysis.engine().typeFlow().receiversAt(method, at);
  }

  /**
   * Each allocating instruction of the inputs that the body of a method may reach, and for each
   * call from there into other code, the nearest allocation under it. Empty if nothing is
   * allocated.
   */
  public List<Allocation> under(MethodId method) {
    return findings(method).found().stream()
        .map(
            causes ->
                present(
                    causes.get(0),
                    causes.stream().skip(1).map(other -> present(other, List.of())).toList()))
        .toList();
  }

  /** What {@link #under} leaves out because a warm program does not pay for it. */
  public List<ExcusedAllocation> excused(MethodId method) {
    return findings(method).excused().stream()
        .map(
            excused ->
                new ExcusedAllocation(
                    ExcusedAllocation.Kind.valueOf(excused.excuse().kind().name()),
                    excused.excuse().subject(),
                    excused.path().stream()
                        .map(place -> presenter.position(place.method(), place.at()))
                        .toList()))
        .toList();
  }

  /** Whether any result so far may rest on reflection leaving a field alone. */
  public boolean restsOnFields() {
    return finders.values().stream().anyMatch(AllocationFinder::hasReadFields);
  }

  private AllocationFinder.Findings findings(MethodId method) {
    return known.computeIfAbsent(
        method,
        id ->
            finders
                .computeIfAbsent(analysis.of(id.ref()), this::finder)
                .under(analysis.member(id.ref()).ref()));
  }

  private Allocation present(AllocationFinder.Found found, List<Allocation> others) {
    List<Trace.Step> steps = new ArrayList<>();
    List<AllocationFinder.Place> path = found.path();
    for (int i = 0; i < path.size(); i++) {
      AllocationFinder.Place place = path.get(i);
      String text =
          i + 1 < path.size() ? "calls " + describe(path.get(i + 1).method()) : describe(found);
      steps.add(new Trace.Step(presenter.position(place.method(), place.at()), text));
    }
    return new Allocation(
        Allocation.Kind.valueOf(found.kind().name()),
        found.subject(),
        List.copyOf(steps),
        found.callee() == null ? null : MethodId.of(found.callee()),
        found.besideUnknown(),
        found.certain(),
        found.refusal(),
        others);
  }

  private static String describe(MethodRef callee) {
    return Lambda.hostOf(callee.owner()) == null ? callee.shortName() : "a lambda";
  }

  private String describe(AllocationFinder.Found found) {
    return switch (found.kind()) {
      case OBJECT -> "allocates " + found.subject();
      case LAMBDA -> "allocates a capturing lambda for " + found.subject();
      case NATIVE_CODE -> "runs the native method " + found.subject();
      case UNKNOWN_CODE -> "calls " + found.subject() + ", " + doubt(found.callee());
      case LIMIT -> "is too large to follow";
    };
  }

  private String doubt(@Nullable MethodRef callee) {
    return callee == null
        ? "whose code is not known"
        : analysis.engine().dispatcher().doubts().ofCall(callee);
  }
}
