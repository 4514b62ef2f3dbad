package dev.moat.ipo.solve;

import dev.moat.callgraph.Doubts;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.query.CauseOfDoubt;
import dev.moat.ipo.query.CauseOfDoubt.Stage;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The calls that a run does not follow. Each method gives the constraint for all that such a call
 * is handed. The reason is worked out only if the run traces.
 */
public final class UnfollowedCalls {
  private static final String NATIVE = "which is native code (describe it with --models)";

  private final Solver solver;
  private final Map<Integer, String> firstUnder = new LinkedHashMap<>(0);

  UnfollowedCalls(Solver solver) {
    this.solver = solver;
  }

  /** The first such call under an instruction, with its reason; null if a traced run met none. */
  public @Nullable String under(int at) {
    return firstUnder.get(at);
  }

  /** The same, under any instruction. */
  public @Nullable String first() {
    return firstUnder.values().stream().findFirst().orElse(null);
  }

  Constraint unlinked(Step.Call call, EscapeRoute route) {
    MethodRef method = call.method();
    return escape(
        method,
        route,
        call.at(),
        () -> {
          if (route == EscapeRoute.NATIVE) {
            return "which calls through a handle";
          }
          return call.dispatch() == Step.Dispatch.DYNAMIC
              ? "which an unknown bootstrap method links at run time"
              : ask(Stage.LOOKUP, method.owner(), method);
        });
  }

  Constraint withoutSummary(MethodRef method, EscapeRoute route, int at) {
    return escape(
        method,
        route,
        at,
        () -> route == EscapeRoute.NATIVE ? NATIVE : ask(Stage.SUMMARY, method.owner(), method));
  }

  Constraint withoutTargets(VirtualCall call, Node receiver) {
    MethodRef method = call.method();
    String type = receiver.type() == null ? method.owner() : receiver.type();
    Stage stage =
        receiver.exactClass() == null || receiver.escapes() ? Stage.DISPATCH : Stage.LOOKUP;
    return escape(method, EscapeRoute.UNKNOWN_CALL, call.at, () -> ask(stage, type, method));
  }

  /** A call on a shared receiver that is handed nothing which could escape. */
  void noteIdle(VirtualCall call, Node receiver) {
    if (solver.isTracing() && !firstUnder.containsKey(call.at)) {
      withoutTargets(call, receiver);
    }
  }

  Constraint pastBound(VirtualCall call, String bound) {
    return escape(call.method(), EscapeRoute.LIMIT, call.at, () -> Doubts.ofBound(bound));
  }

  private String ask(Stage stage, String type, MethodRef method) {
    return solver.facts.ask(new CauseOfDoubt(stage, type, method));
  }

  private Constraint escape(MethodRef method, EscapeRoute route, int at, Supplier<String> reason) {
    if (!solver.isTracing()) {
      return new Constraint.Escape(route.bit(), null);
    }
    String words = reason.get();
    firstUnder.putIfAbsent(at, method.shortName() + ", " + words);
    return new Constraint.Escape(route.bit(), solver.cause(Cause.Action.OUTCOME, words, at, null));
  }
}
