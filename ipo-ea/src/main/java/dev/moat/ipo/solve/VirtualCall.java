package dev.moat.ipo.solve;

import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A virtual call in the graph: one of the body's own, or one that a summary brought along. */
public final class VirtualCall {
  private final MethodRef method;
  private final @Nullable PointsToSet[] arguments;
  private final @Nullable PointsToSet result;
  private final List<CatchClause> clauses;
  private final List<CallId> sources;
  final int at;

  /** The receivers whose class only a caller knows. */
  final List<Node> waiting = new ArrayList<>(0);

  /** The receiver values of the summaries that the call is tied to, and its sinks. */
  final List<PointsToSet> destinations = new ArrayList<>(0);

  @Nullable Node resultNode;
  final List<@Nullable Node> thrownNodes = new ArrayList<>(0);

  /** The value that takes everything to code that is not followed. */
  @Nullable PointsToSet sink;

  /** Whether the call may no longer be left to callers. */
  boolean forced;

  VirtualCall(
      MethodRef method,
      @Nullable PointsToSet[] arguments,
      @Nullable PointsToSet result,
      List<CatchClause> clauses,
      List<CallId> sources,
      int at) {
    this.sources = sources;
    this.method = method;
    this.arguments = arguments;
    this.result = result;
    this.clauses = clauses;
    this.at = at;
  }

  public MethodRef method() {
    return method;
  }

  /** The receiver and the arguments; null for one that holds no reference. */
  public @Nullable PointsToSet[] arguments() {
    return arguments;
  }

  public @Nullable PointsToSet result() {
    return result;
  }

  /** The last one takes all exceptions. */
  public List<CatchClause> clauses() {
    return clauses;
  }

  /** The instructions that it stands for; none unless type flow may know all. */
  public List<CallId> sources() {
    return sources;
  }

  boolean lacksReceiver() {
    PointsToSet receiver = arguments[0];
    return receiver != null && receiver.size() == 0;
  }

  public List<Node> waiting() {
    return waiting;
  }

  public @Nullable Node resultNode() {
    return resultNode;
  }

  /** For a pending call, the phantom that each catch clause receives. */
  public List<@Nullable Node> thrownNodes() {
    return thrownNodes;
  }

  /** Whether an argument other than the receiver has not escaped so far. */
  public boolean passesTracked() {
    for (int i = 1; i < arguments.length; i++) {
      PointsToSet argument = arguments[i];
      for (int k = 0; argument != null && k < argument.size(); k++) {
        if (!argument.node(k).escapes()) {
          return true;
        }
      }
    }
    return false;
  }
}
