package dev.moat.ipo.solve;

import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.ipo.graph.ConnectionGraph;
import dev.moat.ipo.graph.Constraint;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.query.IsExactType;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.ipo.query.TargetsByTypeFlow.Allowance;
import dev.moat.ipo.query.TargetsOnClass;
import dev.moat.ipo.query.TargetsOnType;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Resolves virtual calls, receiver by receiver. A node of known class has one target. On a phantom
 * the call stays pending for a caller, unless its type is final, it is forced or the tier is FINAL.
 * Any other receiver asks the hierarchy and type flow, and if neither knows a short list of
 * targets, all that the call is given escapes.
 */
public final class VirtualCallResolver {
  /** How many summaries may be brought in under one instruction, and in one run. */
  private static final int MAX_INSTANCES_PER_STEP = 48;

  private static final int MAX_INSTANCES = 400;

  private final Solver solver;
  private final ConnectionGraph graph;
  private final ConditionalCalls conditional;
  private final List<VirtualCall> all = new ArrayList<>();
  private final List<VirtualCall> pending = new ArrayList<>();
  private final Deque<Arrival> arrivals = new ArrayDeque<>();

  /**
   * Calls on global receivers. They wait to see whether they are passed anything worth following.
   */
  private final List<Arrival> idle = new ArrayList<>();

  /** Under one instruction, each target has one copy. That ends recursion through pending calls. */
  private final Map<Integer, Map<MethodContext, Target>> targets = new HashMap<>();

  private final Map<PointsToSet, Node> exceptions = new HashMap<>();
  private int instanceCount;

  private record Arrival(VirtualCall call, Node receiver) {}

  private record Target(SummaryApplication instance, PointsToSet[] parameters) {}

  VirtualCallResolver(Solver solver) {
    this.solver = solver;
    this.graph = solver.graph;
    this.conditional = new ConditionalCalls(solver);
  }

  /** The calls that have, or once had, a receiver that waits for a caller. */
  public List<VirtualCall> pending() {
    return pending;
  }

  void add(VirtualCall call) {
    all.add(call);
    graph.constrain(
        call.arguments()[0],
        new Constraint.Dispatch(new ReceiverListener(call), call.destinations));
  }

  /** Queues the receivers of one call. */
  private final class ReceiverListener implements Consumer<Node> {
    private final VirtualCall call;

    ReceiverListener(VirtualCall call) {
      this.call = call;
    }

    @Override
    public void accept(Node receiver) {
      arrivals.add(new Arrival(call, receiver));
    }
  }

  /** Resolves the calls on the receivers that have arrived. False if the graph is complete. */
  boolean advance() {
    if (arrivals.isEmpty()) {
      return wakeIdle();
    }
    for (int count = arrivals.size(); count > 0; count--) {
      Arrival arrival = arrivals.remove();
      receive(arrival.call(), arrival.receiver());
    }
    return true;
  }

  /** Forces a pending call: it is resolved here by the class hierarchy, or its arguments escape. */
  public void force(VirtualCall call) {
    call.forced = true;
    List<Node> receivers = List.copyOf(call.waiting);
    call.waiting.clear();
    boolean worthFollowing = call.passesTracked() || !receivers.stream().allMatch(Node::escapes);
    for (Node receiver : receivers) {
      if (worthFollowing) {
        receive(call, receiver);
      } else {
        skip(call, receiver);
      }
    }
  }

  /**
   * Lets go of a call that gets only shared objects. If its target is known it need not spoil a
   * capture, as the {@code toString} of the constant in {@code assert ok : "why"} does not.
   */
  private void skip(VirtualCall call, Node receiver) {
    String exact = receiver.isPhantom() ? null : receiver.type();
    Targets found =
        exact == null
            ? Targets.UNKNOWN
            : solver.facts.ask(new TargetsOnClass(exact, call.method()));
    solver.callRecord(call.at).skipped.addAll(found.contexts());
    solver.callRecord(call.at).unknown |= !found.known();
    letOut(call, receiver, null);
  }

  private void receive(VirtualCall call, Node receiver) {
    String type = receiver.type();
    if (type == null) {
      idle.add(new Arrival(call, receiver));
    } else if (!receiver.isPhantom() || solver.facts.ask(new IsExactType(type))) {
      follow(call, receiver, solver.facts.ask(new TargetsOnClass(type, call.method())));
    } else if (call.forced || solver.isFinal()) {
      followByType(call, receiver, type);
    } else {
      leavePending(call, receiver);
    }
  }

  private boolean wakeIdle() {
    boolean changed = false;
    List<Arrival> candidates = List.copyOf(idle);
    idle.clear();
    for (Arrival arrival : candidates) {
      VirtualCall call = arrival.call();
      if (call.passesTracked() || yieldsKnownObjects(call)) {
        followByType(call, arrival.receiver(), call.method().owner());
        changed = true;
      } else {
        idle.add(arrival);
      }
    }
    if (changed || conditional.release(all, this::follow)) {
      return true;
    }
    for (Arrival arrival : idle) {
      VirtualCall call = arrival.call();
      Node result = graph.shared(EscapeRoute.UNKNOWN_CALL, call.method().resultType());
      PointsToSet target = call.result();
      changed |= target != null && !target.contains(result);
      graph.add(call.result(), result);
      solver.unfollowed().noteIdle(call, arrival.receiver());
      solver.callRecord(call.at).unknown = true;
    }
    return changed;
  }

  /** The result of a call on a shared object may be captured, if type flow knows its targets. */
  private boolean yieldsKnownObjects(VirtualCall call) {
    return solver.isFinal()
        && call.result() != null
        && new TargetsByTypeFlow(call.method(), call.sources(), null, Allowance.PROBE)
            .narrow(Targets.UNKNOWN, solver.facts)
            .known();
  }

  /** Follows a call on any object of a type. Only the last tier asks type flow. */
  private void followByType(VirtualCall call, Node receiver, String type) {
    Targets targets = solver.facts.ask(new TargetsOnType(type, call.method()));
    if (solver.isFinal()) {
      FieldRef field =
          receiver.field() == null || receiver.field().isImaginary() ? null : receiver.field();
      TargetsByTypeFlow query =
          new TargetsByTypeFlow(call.method(), call.sources(), field, Allowance.NONE);
      targets = query.narrow(targets, solver.facts);
      if (!targets.known() && conditional.defer(call, receiver, query)) {
        return;
      }
    }
    follow(call, receiver, targets);
  }

  private void follow(VirtualCall call, Node receiver, Targets found) {
    if (!found.known() && !solver.isFinal() && !call.forced && !call.sources().isEmpty()) {
      // Type flow may know more, but only the last tier asks it.
      leavePending(call, receiver);
    } else if (!found.known()) {
      giveUp(call, receiver, null);
    } else if (!found.contexts().isEmpty() && !solver.resolves()) {
      if (call.forced) {
        giveUp(call, receiver, "the pending calls of a summary");
      } else {
        leavePending(call, receiver);
      }
    } else {
      for (int i = 0; i < found.contexts().size(); i++) {
        enter(call, receiver, found.contexts().get(i));
      }
    }
  }

  private void enter(VirtualCall call, Node receiver, MethodContext context) {
    Map<MethodContext, Target> known = targets.computeIfAbsent(call.at, key -> new HashMap<>());
    Target target = known.get(context);
    if (target == null) {
      if (known.size() == MAX_INSTANCES_PER_STEP || instanceCount == MAX_INSTANCES) {
        giveUp(call, receiver, "the summaries that virtual calls bring in");
        return;
      }
      instanceCount++;
      PointsToSet[] parameters = new PointsToSet[call.arguments().length];
      Arrays.setAll(parameters, i -> new PointsToSet());
      solver.callRecord(call.at).resolved.add(context);
      target =
          new Target(
              new SummaryApplication(
                  solver,
                  context,
                  solver.facts.ask(new SummaryOf(context)),
                  call.at,
                  true,
                  null,
                  parameters),
              parameters);
      known.put(context, target);
    }
    PointsToSet[] parameters = target.parameters();
    if (!call.destinations.contains(parameters[0])) {
      call.destinations.add(parameters[0]);
      for (int i = 1; i < parameters.length; i++) {
        graph.copy(call.arguments()[i], parameters[i], null);
      }
      target.instance().deliver(call.result(), call.clauses());
    }
    graph.add(parameters[0], receiver);
  }

  private void leavePending(VirtualCall call, Node receiver) {
    call.waiting.add(receiver);
    graph.expose(receiver);
    if (!call.thrownNodes.isEmpty()) {
      return;
    }
    pending.add(call);
    for (int i = 1; i < call.arguments().length; i++) {
      graph.constrain(call.arguments()[i], new Constraint.Expose());
    }
    if (call.result() != null) {
      call.resultNode =
          graph.newNode(
              Node.Kind.OUTPUT, Objects.toString(call.method().resultType(), Types.OBJECT));
      graph.add(call.result(), call.resultNode);
    }
    for (CatchClause clause : call.clauses()) {
      call.thrownNodes.add(
          clause.value() == null
              ? null
              : exceptions.computeIfAbsent(clause.value(), this::newException));
    }
  }

  private Node newException(PointsToSet caught) {
    Node exception = graph.newNode(Node.Kind.OUTPUT, Types.THROWABLE);
    graph.add(caught, exception);
    return exception;
  }

  /** Lets all that a call is given escape, at a bound or else because its targets are unknown. */
  private void giveUp(VirtualCall call, Node receiver, @Nullable String bound) {
    solver.callRecord(call.at).unknown = true;
    letOut(call, receiver, bound);
  }

  private void letOut(VirtualCall call, Node receiver, @Nullable String bound) {
    if (call.sink == null) {
      EscapeRoute route = bound == null ? EscapeRoute.UNKNOWN_CALL : EscapeRoute.LIMIT;
      UnfollowedCalls unfollowed = solver.unfollowed();
      call.sink = new PointsToSet();
      call.destinations.add(call.sink);
      graph.constrain(
          call.sink,
          bound == null
              ? unfollowed.withoutTargets(call, receiver)
              : unfollowed.pastBound(call, bound));
      for (int i = 1; i < call.arguments().length; i++) {
        graph.copy(call.arguments()[i], call.sink, null);
      }
      graph.add(call.result(), graph.shared(route, call.method().resultType()));
    }
    graph.add(call.sink, receiver);
  }
}
