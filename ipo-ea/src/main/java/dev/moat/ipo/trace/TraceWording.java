package dev.moat.ipo.trace;

import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Objects;

/** The words of a trace. */
final class TraceWording {
  private TraceWording() {}

  /** Adds the step for a cause, or for an outcome adds its words to the last step. */
  static void describe(MethodRef where, Cause cause, PathSearch.Goal goal, List<TraceStep> steps) {
    String subject = cause.subject();
    String slot =
        subject.equals(FieldRef.ELEMENT.toString())
            ? "an element"
            : subject.contains(Lambda.MARK) ? "a capture" : "the field " + subject;
    String text =
        switch (cause.action()) {
          case STORE -> "stored in " + slot;
          case LOAD -> "read from " + slot;
          case STORE_STATIC -> "stored in the static field " + subject;
          case PASS -> "passed to " + subject;
          case RETURN -> "returned";
          case THROW -> "thrown";
          case ESCAPE -> subject.isEmpty() ? describeRoute(goal) : subject;
          case OUTCOME -> subject;
        };
    if (cause.action() == Cause.Action.OUTCOME) {
      append(steps, text);
    } else {
      steps.add(new TraceStep(where, cause.at(), text, events(cause)));
    }
  }

  private static List<TraceEvent> events(Cause cause) {
    return switch (cause.action()) {
      case STORE, STORE_STATIC -> List.of(new TraceEvent.Store(cause.subject()));
      case LOAD -> List.of(new TraceEvent.Read(cause.subject()));
      case PASS -> List.of(new TraceEvent.Call(cause.subject()));
      default -> List.of();
    };
  }

  private static String describeRoute(PathSearch.Goal goal) {
    return switch (goal instanceof PathSearch.Leaves leaves
        ? leaves.route()
        : EscapeRoute.UNKNOWN_CALL) {
      case STATIC -> "made reachable from a static field";
      case THREAD -> "handed to another thread";
      case NATIVE -> "handed to native code";
      case FINALIZER -> "held by an object with a finalizer";
      case LIMIT -> "given up, where a bound was reached: the size of the method's summary";
      default -> "handed to unknown code";
    };
  }

  static String describe(Node holder, Solver solver) {
    String type = holder.exactClass();
    if (type != null) {
      return Lambda.hostOf(type) != null ? "a lambda" : "a new " + Types.simpleName(type);
    }
    return Objects.toString(solver.parameterName(holder), "an object from outside");
  }

  static void append(List<TraceStep> steps, String words) {
    TraceStep last = steps.remove(steps.size() - 1);
    steps.add(
        new TraceStep(
            last.method(),
            last.at(),
            last.text() + (words.startsWith("of ") ? " " : ", ") + words,
            last.events()));
  }

  static void append(List<TraceStep> steps, TraceEvent event) {
    steps.add(steps.remove(steps.size() - 1).then(event));
  }
}
