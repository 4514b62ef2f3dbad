package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Decides which calls are inlined. Any choice is sound; a good one is precise and cheap. */
final class InliningPolicy {
  private InliningPolicy() {}

  /**
   * A larger method is inlined only if its summary lets a local object escape. Constructors are the
   * exception, since they set the flags that branches are folded on.
   */
  static boolean isLastResort(MethodCode callee) {
    return callee.code().size() > InliningBudget.SHALLOW.maxSize()
        && !callee.context().method().isConstructor();
  }

  /**
   * Whether a large callee is worth inlining where its summary loses objects. It is not if neither
   * it nor its caller can reach one of the method's own objects or a flag, as in the tree bins of a
   * collector's map.
   */
  static boolean concernsSite(Activation caller, AbstractValue[] arguments) {
    AbstractHeap heap = caller.interpreter.state.heap();
    List<AbstractValue> inHand = caller.frame.roots(local -> true);
    inHand.addAll(List.of(arguments));
    List<AbstractObject> reached = heap.reach(inHand.toArray(AbstractValue[]::new));
    return reached.isEmpty()
        || reached.stream()
            .filter(object -> !heap.hasEscaped(object))
            .anyMatch(
                object ->
                    object.escape().is(EscapeState.Trait.OWN) || heap.of(object).hasKnownFlag());
  }

  /** The code of a target that may be inlined, or null if the call is not to be inlined. */
  static @Nullable MethodCode candidate(
      Activation caller,
      MethodContext target,
      CallSite site,
      AbstractValue[] arguments,
      boolean resultWanted) {

    AbstractInterpreter interpreter = caller.interpreter;

    if (!interpreter.mayInlineMore()
        || caller.chain.occurrences(target.method()) > (mayNest(interpreter, arguments) ? 1 : 0)
        || !mayGain(interpreter, target, site, arguments, resultWanted)) {
      return null;
    }
    MethodCode methodCode =
        interpreter.codeSource.of(target, interpreter.budget.maxSize(), interpreter.facts);
    return methodCode != null && methodCode.isWorthInlining() ? methodCode : null;
  }

  /** A method on an object with a flag may run under itself once, as a stream does in a stream. */
  private static boolean mayNest(AbstractInterpreter interpreter, AbstractValue[] arguments) {
    AbstractObject first =
        interpreter.isDeep() && arguments.length > 0 ? arguments[0].onlyObject() : null;
    return first != null && interpreter.state.heap().of(first).hasKnownFlag();
  }

  private static boolean mayGain(
      AbstractInterpreter interpreter,
      MethodContext target,
      CallSite site,
      AbstractValue[] arguments,
      boolean resultWanted) {
    // Every exception is handed to the JVM for its stack trace, so nothing is gained on it.
    if (target.method().isConstructor()
        && interpreter.facts.fit(target.method().owner(), Types.THROWABLE) == Hierarchy.Fit.YES) {
      return false;
    }
    boolean local = false;
    for (AbstractValue argument : arguments) {
      for (AbstractObject object : argument.objects()) {
        if (object.isLocal() && !interpreter.state.heap().hasEscaped(object)) {
          if (interpreter.mayImprove(object.escape())) {
            return true;
          }
          local = true;
        }
      }
    }
    if (resultWanted) {
      // A getter of a constant shows its class, which its summary does not.
      return (interpreter.isDeep() && Arrays.stream(arguments).allMatch(AbstractValue::isConstant))
          || (!local && makesObjects(interpreter, interpreter.facts.ask(new SummaryOf(target))));
    }
    boolean yieldsInt =
        site.result().getSort() >= Type.BOOLEAN && site.result().getSort() <= Type.INT;
    return yieldsInt && Arrays.stream(arguments).allMatch(AbstractValue::isConstant);
  }

  private static boolean makesObjects(AbstractInterpreter interpreter, Summary summary) {
    for (Summary.Node node : summary.nodes()) {
      if (node.kind() == Summary.Kind.FRESH) {
        return true;
      }
    }
    return interpreter.isDeep() && summary.unknown() == EscapeRoute.LIMIT;
  }
}
