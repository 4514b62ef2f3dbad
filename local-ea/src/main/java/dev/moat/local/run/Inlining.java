package dev.moat.local.run;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.Routine;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.Route;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Decides which calls are inlined. Any choice is sound; a good one is precise and cheap. */
final class Inlining {
  private Inlining() {}

  /**
   * A larger method is inlined only if its summary loses an object. Constructors are the exception,
   * since they set the flags that branches are folded on.
   */
  static boolean isLastResort(Routine callee) {
    return callee.code().size() > Effort.SHALLOW.maxSize()
        && !callee.unit().method().isConstructor();
  }

  /** The code of a target that may be inlined, or null if the call remains. */
  static @Nullable Routine candidate(
      Activation caller, Unit target, CallSite site, Value[] arguments, boolean resultWanted) {

    Run run = caller.run;

    if (run.depth >= run.effort.maxDepth()
        || run.inlinedCalls >= run.effort.maxCalls()
        || caller.context.occurrences(target.method()) > 0
        || !mayGain(run, target, site, arguments, resultWanted)) {
      return null;
    }
    Routine routine = run.routines.of(target, run.effort.maxSize(), run.facts);
    return routine != null && routine.isWorthInlining() ? routine : null;
  }

  private static boolean mayGain(
      Run run, Unit target, CallSite site, Value[] arguments, boolean resultWanted) {
    // Every exception is handed to the JVM for its stack trace, so nothing is gained on it.
    if (target.method().isConstructor()
        && run.facts.fit(target.method().owner(), Types.THROWABLE) == Hierarchy.Fit.YES) {
      return false;
    }
    boolean local = false;
    for (Value argument : arguments) {
      for (Thing thing : argument.things()) {
        if (thing.isLocal() && !run.state.heap().isOut(thing)) {
          if (run.isOpen(thing.fate())) {
            return true;
          }
          local = true;
        }
      }
    }
    if (resultWanted) {
      // A getter of a constant shows its class, which its summary does not.
      return (run.isDeep() && arguments.length == 0)
          || (!local && makesObjects(run, run.facts.ask(new SummaryOf(target))));
    }
    boolean yieldsInt =
        site.result().getSort() >= Type.BOOLEAN && site.result().getSort() <= Type.INT;
    return yieldsInt && Arrays.stream(arguments).allMatch(Value::isConstant);
  }

  private static boolean makesObjects(Run run, Summary summary) {
    for (Summary.Node node : summary.nodes()) {
      if (node.kind() == Summary.Kind.FRESH) {
        return true;
      }
    }
    return run.isDeep() && summary.unknown() == Route.LIMIT;
  }
}
