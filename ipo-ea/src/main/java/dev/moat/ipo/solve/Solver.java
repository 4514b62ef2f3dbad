package dev.moat.ipo.solve;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.ConnectionGraph;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.Facts;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One run of the analysis over one body. The order of statements plays no part: the body and the
 * summaries of its callees become constraints of a {@link ConnectionGraph}.
 */
public final class Solver {
  private static final long BASE_BUDGET = 1_000_000;
  private static final long BUDGET_PER_STEP = 500;

  final ConnectionGraph graph;
  final Facts facts;
  final VirtualCallResolver calls;
  private final UnfollowedCalls unfollowed = new UnfollowedCalls(this);
  private final LinkedBody body;
  private final Tier tier;
  private final boolean tracing;
  private final PointsToSet[] values;
  private final @Nullable Node[] parameters;
  private final PointsToSet returned = new PointsToSet();
  private final PointsToSet thrown = new PointsToSet();
  private final List<AllocationSite> sites = new ArrayList<>();
  private final Map<Integer, CallRecord.Builder> callRecords = new HashMap<>();
  private boolean tierMattered;

  /**
   * Solves a body.
   *
   * @param lowerBound a summary of the same context that the result must include
   * @throws OverBudget if it takes too much work
   */
  public static Solver solve(
      LinkedBody body, Facts facts, Tier tier, @Nullable Summary lowerBound) {
    return new Solver(body, facts, tier, false).run(lowerBound);
  }

  /** Solves a body so that its edges keep their causes. Null if it takes too much work. */
  public static @Nullable Solver trace(
      LinkedBody body, Facts facts, Tier tier, @Nullable Summary lowerBound) {
    try {
      return new Solver(body, facts, tier, true).run(lowerBound);
    } catch (OverBudget e) {
      return null;
    }
  }

  private Solver run(@Nullable Summary lowerBound) {
    new ConstraintBuilder(this).read();
    if (lowerBound != null) {
      PointsToSet[] own = Arrays.copyOf(values, parameters.length);
      new SummaryApplication(this, body.context(), lowerBound, Step.NOWHERE, false, List.of(), own)
          .deliver(returned, clauses(List.of()));
    }
    resume();
    return this;
  }

  private Solver(LinkedBody body, Facts facts, Tier tier, boolean tracing) {
    this.body = body;
    this.facts = facts;
    this.tier = tier;
    this.tracing = tracing;
    this.graph =
        new ConnectionGraph(facts::fit, BASE_BUDGET + BUDGET_PER_STEP * body.flow().steps().size());
    this.calls = new VirtualCallResolver(this);
    this.values = new PointsToSet[body.flow().valueCount()];
    Arrays.setAll(values, value -> new PointsToSet());
    @Nullable String[] types = body.member().parameterTypes();
    this.parameters = new Node[types.length];
    for (int i = 0; i < types.length; i++) {
      if (types[i] != null) {
        Node parameter = graph.newNode(Node.Kind.PARAMETER, types[i]);
        parameters[i] = parameter;
        graph.add(values[i], parameter);
      }
    }
  }

  /** Runs to a fixed point again, after a call was forced or a node was made to escape. */
  public void resume() {
    do {
      graph.propagate();
    } while (calls.advance());
  }

  public LinkedBody body() {
    return body;
  }

  public ConnectionGraph graph() {
    return graph;
  }

  public Facts facts() {
    return facts;
  }

  public VirtualCallResolver calls() {
    return calls;
  }

  public UnfollowedCalls unfollowed() {
    return unfollowed;
  }

  /** The body's own values. The first are the parameters. */
  public List<PointsToSet> values() {
    return Arrays.asList(values);
  }

  /** The node of each parameter, counting the receiver; null for a primitive. */
  public @Nullable Node[] parameters() {
    return parameters;
  }

  /** The name of the parameter that a node is; null for any other node. */
  public @Nullable String parameterName(Node node) {
    int position = Arrays.asList(parameters).indexOf(node);
    return position < 0 ? null : body.member().parameterName(position);
  }

  public PointsToSet returned() {
    return returned;
  }

  public PointsToSet thrown() {
    return thrown;
  }

  public List<AllocationSite> sites() {
    return sites;
  }

  /** What ran under one instruction or, in a tier that makes summaries, under all of them. */
  public CallRecord.Builder callRecord(int at) {
    return callRecords.computeIfAbsent(
        isFinal() ? at : Step.NOWHERE, key -> new CallRecord.Builder());
  }

  /** Whether the other summary tier might have given another result from the same callees. */
  public boolean tierMattered() {
    return tierMattered;
  }

  /** Whether virtual calls are followed. Only here do the two summary tiers differ. */
  boolean resolves() {
    tierMattered = true;
    return tier != Tier.LINKED;
  }

  boolean applies(Step.Call call, Link.Direct link) {
    return tier.applies(call, link);
  }

  boolean isFinal() {
    return tier == Tier.FINAL;
  }

  @Nullable PointsToSet value(int value) {
    return value == Step.NONE ? null : values[value];
  }

  void allocate(PointsToSet value, String type, int at, boolean own, List<Origin> origins) {
    Node node = graph.newNode(Node.Kind.FRESH, type);
    sites.add(new AllocationSite(node, at, own, origins, value));
    graph.add(value, node);
  }

  List<CatchClause> clauses(List<Step.Handler> handlers) {
    List<CatchClause> clauses = new ArrayList<>(handlers.size() + 1);
    for (Step.Handler handler : handlers) {
      clauses.add(new CatchClause(handler.type(), value(handler.target())));
      if (handler.type().equals(Types.THROWABLE)) {
        return clauses;
      }
    }
    clauses.add(new CatchClause(Types.THROWABLE, thrown));
    return clauses;
  }

  /** Offers an exception to each catch clause in turn, until one is sure to take it. */
  void raise(@Nullable PointsToSet exception, List<CatchClause> clauses, @Nullable Cause cause) {
    PointsToSet last = clauses.get(clauses.size() - 1).value();
    PointsToSet rest = clauses.size() == 1 ? last : new PointsToSet();
    graph.copy(exception, rest, cause);
    for (int i = 0; i < clauses.size() - 1; i++) {
      PointsToSet next = i == clauses.size() - 2 ? last : new PointsToSet();
      graph.constrain(
          rest, new Constraint.Filter(clauses.get(i).type(), clauses.get(i).value(), next));
      rest = next;
    }
  }

  boolean isTracing() {
    return tracing;
  }

  @Nullable Cause cause(
      Cause.Action action, Object subject, int at, Cause.@Nullable Inside inside) {
    if (!tracing) {
      return null;
    }
    return new Cause(
        action,
        subject instanceof MethodRef method ? method.shortName() : subject.toString(),
        at,
        inside);
  }
}
