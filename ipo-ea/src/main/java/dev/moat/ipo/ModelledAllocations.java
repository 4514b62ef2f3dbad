package dev.moat.ipo;

import dev.moat.callgraph.CallGraph;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds the captures that need no {@link CaptureAudit}. What a model makes has the call as its
 * origin. Unknown code can run that instruction only by calling the method again, and then the
 * object stays in that frame.
 *
 * <pre>{@code
 * boolean test(CharSequence text) { return NUMBER.matcher(text).matches(); }
 * }</pre>
 */
final class ModelledAllocations {
  private ModelledAllocations() {}

  /** Whether all the candidates of a call are the one object that its own target's model makes. */
  static boolean areAllOf(
      BottomUpVerdicts.Call call,
      MethodRef caller,
      Supplier<@Nullable LinkedBody> linking,
      CallGraph callGraph) {
    LinkedBody body =
        call.made().stream().allMatch(made -> made.origin().isCallIn(caller))
            ? linking.get()
            : null;
    if (body == null
        || call.made().stream()
            .anyMatch(made -> made.origin().ordinalIn(body.flow()) != call.at())) {
      return false;
    }
    List<Step> steps = body.flow().steps();
    for (int i = 0; i < steps.size(); i++) {
      if (steps.get(i).at() == call.at() && body.links().get(i) instanceof Link.Direct direct) {
        return allocatesOnce(callGraph.body(direct.target()).flow());
      }
    }
    return false;
  }

  /** A second object of a model has the same origin, and its summary need not show it. */
  private static boolean allocatesOnce(Flow model) {
    return model.steps().stream().filter(Step.Allocate.class::isInstance).count() == 1;
  }
}
