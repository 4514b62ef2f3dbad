package dev.moat.ipo.solve;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.graph.Cause;
import dev.moat.ipo.graph.EscapeGraph;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.Use;
import dev.moat.ipo.graph.Var;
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
 * summaries of its callees become uses of values in an {@link EscapeGraph}.
 */
public final class Solver {
  private static final long BASE_BUDGET = 1_000_000;
  private static final long BUDGET_PER_STEP = 500;

  final EscapeGraph graph;
  final Facts facts;
  final Calls calls;
  private final LinkedBody body;
  private final Tier tier;
  private final boolean tracing;
  private final Var[] values;
  private final @Nullable Node[] parameters;
  private final Var returned = new Var();
  private final Var thrown = new Var();
  private final List<Birth> births = new ArrayList<>();
  private final Map<Integer, Ledger.Builder> ledgers = new HashMap<>();
  private boolean tierMattered;

  /**
   * Solves a body.
   *
   * @param tracing whether edges keep their causes; the graph is the same either way
   * @param floor a summary of the same unit that the result must include
   * @throws OverBudget if it takes too much work
   */
  public static Solver solve(
      LinkedBody body, Facts facts, Tier tier, boolean tracing, @Nullable Summary floor) {
    Solver solver = new Solver(body, facts, tier, tracing);
    new BodyReader(solver).read();
    if (floor != null) {
      Var[] own = Arrays.copyOf(solver.values, solver.parameters.length);
      new Instance(solver, body.unit(), floor, Step.NOWHERE, false, List.of(), own)
          .deliver(solver.returned, solver.catchers(List.of()));
    }
    solver.resume();
    return solver;
  }

  private Solver(LinkedBody body, Facts facts, Tier tier, boolean tracing) {
    this.body = body;
    this.facts = facts;
    this.tier = tier;
    this.tracing = tracing;
    this.graph =
        new EscapeGraph(facts::fit, BASE_BUDGET + BUDGET_PER_STEP * body.flow().steps().size());
    this.calls = new Calls(this);
    this.values = new Var[body.flow().valueCount()];
    Arrays.setAll(values, value -> new Var());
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

  /** Runs to a fixed point again, after a call was closed or a node given up. */
  public void resume() {
    do {
      graph.propagate();
    } while (calls.advance());
  }

  public LinkedBody body() {
    return body;
  }

  public EscapeGraph graph() {
    return graph;
  }

  public Facts facts() {
    return facts;
  }

  public Calls calls() {
    return calls;
  }

  /** The body's own values. The first are the parameters. */
  public List<Var> values() {
    return Arrays.asList(values);
  }

  /** The node of each parameter, counting the receiver; null for a primitive. */
  public @Nullable Node[] parameters() {
    return parameters;
  }

  public Var returned() {
    return returned;
  }

  public Var thrown() {
    return thrown;
  }

  public List<Birth> births() {
    return births;
  }

  /** What ran under one instruction or, in a tier that makes summaries, under all of them. */
  public Ledger.Builder ledger(int at) {
    return ledgers.computeIfAbsent(isClosed() ? at : Step.NOWHERE, key -> new Ledger.Builder());
  }

  /** Whether the other summary tier might have given another result from the same callees. */
  public boolean tierMattered() {
    return tierMattered;
  }

  boolean settles() {
    tierMattered = true;
    return tier != Tier.LINKED;
  }

  boolean applies(Step.Call call, Link.Direct link) {
    return tier.applies(call, link);
  }

  boolean isClosed() {
    return tier == Tier.CLOSED;
  }

  @Nullable Var value(int value) {
    return value == Step.NONE ? null : values[value];
  }

  void allocate(Var value, String type, int at, boolean own, List<Origin> origins) {
    Node node = graph.newNode(Node.Kind.FRESH, type);
    births.add(new Birth(node, at, own, origins, value));
    graph.add(value, node);
  }

  List<Catcher> catchers(List<Step.Handler> handlers) {
    List<Catcher> catchers = new ArrayList<>(handlers.size() + 1);
    for (Step.Handler handler : handlers) {
      catchers.add(new Catcher(handler.type(), value(handler.target())));
      if (handler.type().equals(Types.THROWABLE)) {
        return catchers;
      }
    }
    catchers.add(new Catcher(Types.THROWABLE, thrown));
    return catchers;
  }

  /** Offers an exception to each catcher in turn, until one is sure to take it. */
  void raise(@Nullable Var exception, List<Catcher> catchers, @Nullable Cause cause) {
    Var last = catchers.get(catchers.size() - 1).value();
    Var rest = catchers.size() == 1 ? last : new Var();
    graph.copy(exception, rest, cause);
    for (int i = 0; i < catchers.size() - 1; i++) {
      Var next = i == catchers.size() - 2 ? last : new Var();
      graph.use(rest, new Use.Filter(catchers.get(i).type(), catchers.get(i).value(), next));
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
