package dev.moat.api;

import dev.moat.callgraph.reach.AllocationFinder;
import dev.moat.callgraph.reach.Exemptions;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.MethodRef;
import dev.moat.workspace.Analysis;
import java.util.ArrayList;
import java.util.List;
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
  private final AllocationFinder allocations;

  AllocationSearch(
      Analysis analysis,
      Predicate<MethodId> ignored,
      Predicate<MethodId> promised,
      Predicate<MethodId> promisedOnAllPaths) {
    this.analysis = analysis;
    this.presenter = new Presenter(analysis);
    this.allocations =
        new AllocationFinder(
            analysis.program(),
            analysis.engine().dispatcher(),
            new Exemptions(
                method -> ignored.test(MethodId.of(method)),
                method -> promised.test(MethodId.of(method)),
                method -> promisedOnAllPaths.test(MethodId.of(method))));
  }

  /**
   * Each allocating instruction of the inputs that the body of a method may reach, and for each
   * call from there into other code, the nearest allocation under it. Empty if nothing is
   * allocated.
   */
  public List<Allocation> under(MethodId method) {
    return allocations.under(analysis.member(method.ref()).ref()).stream()
        .map(this::present)
        .toList();
  }

  private Allocation present(AllocationFinder.Found found) {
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
        found.besideUnknown());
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
