package dev.moat.ipo.solve;

import dev.moat.callgraph.Targets;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.query.TargetsByTypeFlow.Allowance;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The calls whose targets are known only under a condition. Each condition weakens a verdict and
 * costs work, so a call waits until the rest is solved, and gets its targets only if it is then
 * handed an object of the method's own, or may return one that the method captures.
 *
 * <pre>{@code
 * visitor.start();             // given up
 * visitor.visit(new Leaf());   // followed, on the condition that its receiver is a seen class
 * }</pre>
 */
final class ConditionalCalls {
  private final Solver solver;
  private final List<Waiting> waiting = new ArrayList<>(0);

  private record Waiting(VirtualCall call, Node receiver, TargetsByTypeFlow query) {}

  /** Takes a call on one receiver, with targets that may be unknown. */
  interface Follower {
    void follow(VirtualCall call, Node receiver, Targets targets);
  }

  ConditionalCalls(Solver solver) {
    this.solver = solver;
  }

  /** Keeps a call for later, if a condition would give it targets. */
  boolean defer(VirtualCall call, Node receiver, TargetsByTypeFlow query) {
    return query.with(Allowance.PROBE).narrow(Targets.UNKNOWN, solver.facts).known()
        && waiting.add(new Waiting(call, receiver, query));
  }

  /** Follows the calls that matter, and once none does gives up the rest. False if none waited. */
  boolean release(List<VirtualCall> all, Follower follower) {
    if (waiting.isEmpty()) {
      return false;
    }
    BitSet holders = holdersOfOwnObjects();
    // In "tree.stream().filter(own)" the call that is handed the object waits for its receiver.
    boolean resultsWanted =
        all.stream().anyMatch(call -> call.lacksReceiver() && isHanded(call, holders))
            && waiting.stream().noneMatch(call -> isHanded(call, holders));
    List<Waiting> calls = List.copyOf(waiting);
    waiting.clear();
    for (Waiting call : calls) {
      Targets targets = targetsIfWorthwhile(call, holders, resultsWanted);
      if (targets.known()) {
        follower.follow(call.call(), call.receiver(), targets);
      } else {
        waiting.add(call);
      }
    }
    if (waiting.size() == calls.size()) {
      waiting.clear();
      calls.forEach(call -> follower.follow(call.call(), call.receiver(), Targets.UNKNOWN));
    }
    return true;
  }

  private Targets targetsIfWorthwhile(Waiting call, BitSet holders, boolean resultsWanted) {
    boolean handed = isHanded(call, holders);
    if (!handed && call.call().result() == null) {
      return Targets.UNKNOWN;
    }
    return solver.facts.ask(
        call.query().with(handed || resultsWanted ? Allowance.ALL : Allowance.FIELDS));
  }

  private static boolean isHanded(Waiting call, BitSet holders) {
    return holders.get(call.receiver().id()) || isHanded(call.call(), holders);
  }

  private static boolean isHanded(VirtualCall call, BitSet holders) {
    for (int i = 1; i < call.arguments().length; i++) {
      if (holdsAny(call.arguments()[i], holders)) {
        return true;
      }
    }
    return false;
  }

  /** The nodes of the method's own sites that have not escaped, and all that hold one. */
  private BitSet holdersOfOwnObjects() {
    BitSet holders = new BitSet();
    for (AllocationSite site : solver.sites()) {
      holders.set(site.node().id(), site.own() && !site.node().escapes());
    }
    for (int before = 0; before < holders.cardinality(); ) {
      before = holders.cardinality();
      for (Node node : solver.graph.nodes()) {
        for (FieldCell cell : node.cells()) {
          if (holdsAny(cell, holders)
              || (cell.initial() != null && holders.get(cell.initial().id()))) {
            holders.set(node.id());
          }
        }
      }
    }
    return holders;
  }

  private static boolean holdsAny(@Nullable PointsToSet value, BitSet nodes) {
    for (int i = 0; value != null && i < value.size(); i++) {
      if (nodes.get(value.node(i).id())) {
        return true;
      }
    }
    return false;
  }
}
