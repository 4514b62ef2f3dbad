package dev.moat.api;

import dev.moat.local.facts.ProgramPoint;
import dev.moat.local.facts.ResolvedCall;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.ownership.ArgumentPassing;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Where the object of one argument may be once a call has ended, and why. A callee's summary tells
 * only what it does with the references that it is given, so the caller's heap has a say too.
 *
 * <pre>{@code
 * ROOT.next = x; keepWhatRootHolds(x);  // x was out before the call
 * link(ROOT, new Node());               // the callee stores into a parameter, which is shared
 * }</pre>
 */
record ArgumentTracer(CallPresenter call, int position) {
  private static final int TO_CALLER = EscapeRoute.RETURN.bit() | EscapeRoute.THROW.bit();

  Scope scope() {
    List<ArgumentPassing.Keeper> keepers = keepers();
    return exposures(keepers).isEmpty()
        ? PackedSets.scope(
            keepers.stream().mapToInt(ArgumentPassing.Keeper::routes).reduce(0, (a, b) -> a | b))
        : Scope.GLOBAL;
  }

  /** The widest route comes first. */
  List<Trace> traces() {
    List<ArgumentPassing.Keeper> keepers = keepers();
    return Stream.concat(keepers.stream().flatMap(this::traces), exposures(keepers).stream())
        .distinct()
        .sorted(Comparator.comparing((Trace trace) -> trace.route().scope()).reversed())
        .toList();
  }

  private List<ArgumentPassing.Keeper> keepers() {
    return new ArgumentPassing(call.analysis().engine(), call.body().details())
        .keepers(call.at(), call.call(), position);
  }

  /** The ways out that no summary of a target shows. Each has a global route. */
  private List<Trace> exposures(List<ArgumentPassing.Keeper> keepers) {
    ProgramPoint point = call.body().details().point(call.at());
    if (point == null) {
      return List.of();
    }
    List<Trace> found = new ArrayList<>();
    for (AbstractObject object : argument(point, position).objects()) {
      if (point.heap().hasEscaped(object)) {
        found.add(
            object.isLocal()
                ? exposure(object.escape().routes(), "may have left this frame before the call")
                : exposure(0, "may come from outside this frame, where other code may hold it"));
      } else if (object.isLocal() && (!keepers.isEmpty() || isHeld(point, object))) {
        int routes = point.routes(object.escape()) & ~TO_CALLER;
        if (routes != 0) {
          found.add(
              exposure(
                  routes,
                  "passed to "
                      + call.call().method().shortName()
                      + ", which may put it or its holder where other code can reach it"));
        }
      }
    }
    return found;
  }

  private boolean isHeld(ProgramPoint point, AbstractObject object) {
    AbstractValue[] arguments =
        IntStream.range(0, call.call().parameters().length)
            .filter(call.call()::isReference)
            .mapToObj(other -> argument(point, other))
            .toArray(AbstractValue[]::new);
    return point.heap().reach(arguments).stream()
        .flatMap(holder -> Arrays.stream(point.heap().of(holder).slots()))
        .anyMatch(slot -> slot.value().contains(object));
  }

  private AbstractValue argument(ProgramPoint point, int index) {
    return point.frame().peek(call.call().depthOf(index));
  }

  /** What lies in an object of the method's own caller is not followed, so its route is a limit. */
  private Trace exposure(int routes, String text) {
    return new Trace(
        PackedSets.routes(routes).stream()
            .filter(route -> route.scope() == Scope.GLOBAL)
            .findFirst()
            .orElse(Route.LIMIT),
        List.of(here(text)));
  }

  private Stream<Trace> traces(ArgumentPassing.Keeper keeper) {
    MethodRef target = keeper.target();
    Member member =
        target == null || keeper.held()
            ? null
            : call.analysis().engine().program().declaration(target);
    Trace.Step first = here(describe(keeper));
    if (member == null) {
      return PackedSets.routes(keeper.routes()).stream()
          .map(route -> new Trace(route, List.of(first)));
    }
    return call
        .body()
        .presenter()
        .traces(call.analysis().explain(member, keeper.position(), keeper.routes()))
        .stream()
        .map(
            inside ->
                new Trace(
                    inside.route(),
                    Stream.concat(Stream.of(first), inside.steps().stream()).toList()));
  }

  private String describe(ArgumentPassing.Keeper keeper) {
    MethodRef target = keeper.target();
    String passed =
        (keeper.held() ? "held by what is passed to " : "passed to ")
            + (target == null ? call.call().method() : target).shortName()
            + " as "
            + call.name(keeper.position());
    if (target != null) {
      return keeper.held() ? passed + ", which lets out what that holds" : passed;
    }
    if (call.body().details().point(call.at()) == null) {
      return passed + ", at a statement that the local pass did not follow";
    }
    return passed
        + ", "
        + (ResolvedCall.onlyMakesObject(call.body().details(), call.at())
            ? "whose result may hold it"
            : call.doubt());
  }

  private Trace.Step here(String text) {
    return new Trace.Step(call.body().position(call.at()), text);
  }
}
