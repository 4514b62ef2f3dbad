package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import java.util.Arrays;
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

  /** The code of a target that may be inlined, or null if the call is not to be inlined. */
  static @Nullable MethodCode candidate(
      Activation caller,
      MethodContext target,
      CallSite site,
      AbstractValue[] arguments,
      boolean resultWanted) {

    AbstractInterpreter interpreter = caller.interpreter;

    if (!interpreter.mayInlineMore()
        || caller.chain.occurrences(target.method()) > 0
        || !mayGain(interpreter, target, site, arguments, resultWanted)) {
      return null;
    }
    MethodCode methodCode =
        interpreter.codeSource.of(target, interpreter.budget.maxSize(), interpreter.facts);
    return methodCode != null && methodCode.isWorthInlining() ? methodCode : null;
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
      return (interpreter.isDeep() && arguments.length == 0)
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
