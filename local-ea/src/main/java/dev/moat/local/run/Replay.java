package dev.moat.local.run;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A call that remains: the summary of its target, and of every target that its pending calls turn
 * out to have, is applied to the heap until nothing changes. A summary has no order, so no store
 * replaces anything, and the heap at the end covers every moment of the call.
 */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
final class Replay {
  private static final int MAX_COPIES = 48;

  /** Objects of callees matter only for what may later be put in them, so they get less work. */
  private static final int SHARE_OF_OTHERS = 4;

  private final Activation caller;
  private final Run run;
  private final Memory memory;
  private final List<Copy> copies = new ArrayList<>();
  private final boolean once;
  private boolean changed;
  private int steps;

  /** One summary, with the values that its arguments and nodes have so far. */
  private record Copy(Unit unit, Summary summary, Value[] arguments, Value[] nodes) {}

  private Replay(Activation caller, boolean once) {
    this.once = once;
    this.caller = caller;
    this.run = caller.run;
    this.memory = run.memory;
  }

  /**
   * Applies a summary.
   *
   * @param once whether the instruction makes no other call
   */
  static Outcome of(Activation caller, Unit target, Value[] arguments, boolean once) {
    return new Replay(caller, once).apply(target, arguments);
  }

  /**
   * Applies a summary only if no local object gets out by it. Otherwise it returns null, and has
   * changed nothing that matters.
   */
  static @Nullable Outcome ifLossless(Activation caller, Unit target, Value[] arguments) {
    Heap before = caller.run.state.heap();
    Replay replay = new Replay(caller, true);
    return replay.attempt(target, arguments, true)
        ? replay.conclude(target, arguments, before)
        : null;
  }

  /** Notes that a call remains, which gets some arguments. */
  static void lend(Run run, Heap heap, Value[] arguments) {
    run.runsUnseenCode();
    heap.reach(arguments).forEach(thing -> thing.fate().note(Fate.Trait.LENT));
  }

  static void giveUp(Run run, Value[] arguments, Route route, boolean plain) {
    for (Value argument : arguments) {
      run.memory.letOut(argument, route, plain);
    }
  }

  private Outcome apply(Unit target, Value[] arguments) {
    Heap before = run.state.heap();
    Set<Unit> tooCostly = caller.context.tooCostly(caller.at);
    if (tooCostly.contains(target) || !attempt(target, arguments, false)) {
      tooCostly.add(target);
      copies.clear();
      copies.add(new Copy(target, Summary.unknown(Route.LIMIT), arguments, new Value[0]));
      advance(copies.get(0));
    }
    return conclude(target, arguments, before);
  }

  private Outcome conclude(Unit target, Value[] arguments, Heap before) {
    lend(run, before, arguments);
    for (Copy copy : copies) {
      for (int i = 0; i < copy.nodes().length; i++) {
        touch(copy.nodes()[i], copy.summary().nodes().get(i).touches());
      }
    }
    // A summary does not count what a constructor writes into its own object.
    if (target.method().isConstructor()) {
      Arrays.stream(arguments[0].things()).forEach(memory::blur);
    }
    Copy first = copies.get(0);
    Outcome outcome = new Outcome();
    outcome.returns(
        target.method().resultType() == null ? Value.ANY : returned(first).join(Value.VAGUE),
        run.state.heap());
    outcome.raises(
        union(first, first.summary().thrown()).with(run.things.shared(Types.THROWABLE)),
        run.state.heap());
    return outcome;
  }

  /** Applies a summary, and undoes it if it takes too much work or lets out what it may not. */
  private boolean attempt(Unit target, Value[] arguments, boolean forbidEscapes) {
    run.state.beginTrial(forbidEscapes);
    boolean solved = solve(target, arguments);
    run.state.endTrial(solved);
    return solved;
  }

  private boolean solve(Unit target, Value[] arguments) {
    List<Thing> given = run.state.heap().reach(arguments);
    boolean own = false;
    for (Thing thing : given) {
      own |= thing.fate().is(Fate.Trait.OWN) && !run.state.heap().isOut(thing);
    }
    steps = own ? run.effort.replaySteps() : run.effort.replaySteps() / SHARE_OF_OTHERS;
    run.spend(given.size());
    copyOf(target, arguments);
    for (Heap before = null; changed || before != run.state.heap(); ) {
      before = run.state.heap();
      changed = false;
      for (int i = 0; i < copies.size(); i++) {
        advance(copies.get(i));
        if (steps < 0 || run.state.hasTrialFailed()) {
          return false;
        }
      }
    }
    return true;
  }

  private void spend(int work) {
    steps -= work;
    run.spend(work);
  }

  /** The copy of a target that now also gets these arguments; null if there are too many. */
  private @Nullable Copy copyOf(Unit unit, Value[] arguments) {
    for (Copy copy : copies) {
      if (copy.unit().equals(unit)) {
        for (int i = 0; i < arguments.length; i++) {
          grow(copy.arguments(), i, arguments[i]);
        }
        return bind(copy);
      }
    }
    if (copies.size() == MAX_COPIES) {
      return null;
    }
    Summary summary = run.facts.ask(new SummaryOf(unit));
    Value[] nodes = new Value[summary.nodes().size()];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = initial(unit, summary, i);
    }
    Copy copy = new Copy(unit, summary, new Value[arguments.length], nodes);
    for (int i = 0; i < arguments.length; i++) {
      copy.arguments()[i] = arguments[i].named(Value.UNNAMED);
    }
    copies.add(copy);
    return bind(copy);
  }

  /** Gives the parameter nodes their arguments at once, since a call may return one of them. */
  private Copy bind(Copy copy) {
    for (int i = 0; i < copy.nodes().length; i++) {
      Summary.Node node = copy.summary().nodes().get(i);
      if (node.kind() == Summary.Kind.PARAMETER) {
        grow(copy.nodes(), i, copy.arguments()[node.parameter()]);
      }
    }
    return copy;
  }

  private Value initial(Unit unit, Summary summary, int index) {
    Summary.Node node = summary.nodes().get(index);
    return switch (node.kind()) {
      case PARAMETER, DERIVED -> Value.NOTHING;
      case CONSTANT -> Value.of(run.things.constant(node.type()));
      case EMPTY_ARRAY -> Value.of(run.things.emptyArray(node.type()));
      case FRESH -> {
        @Nullable Thing[] known = caller.context.nodes(caller.at, unit, summary.nodes().size());
        Thing thing = known[index];
        if (thing == null) {
          Fate fate = new Fate(run.at, null);
          fate.note(Fate.Trait.LENT);
          if (once && copies.isEmpty() && isOnlyReturned(summary, index)) {
            thing = run.things.latest(node.type(), fate);
            caller.context.rememberUnder(caller.at, thing);
          } else {
            thing = run.things.several(node.type(), fate);
          }
          known[index] = thing;
        }
        memory.bringAbout(thing);
        yield Value.of(thing);
      }
    };
  }

  /** Of objects that only the result leads to, no more than one survives the call. */
  private static boolean isOnlyReturned(Summary summary, int index) {
    long node = 1L << (Summary.FIRST_NODE + index);
    return summary.calls().isEmpty()
        && (summary.thrown() & node) == 0
        && summary.stores().stream().noneMatch(store -> (store.values() & node) != 0);
  }

  private void advance(Copy copy) {
    Summary summary = copy.summary();
    spend(1 + summary.nodes().size() / 2);
    if (summary.unknown() != null) {
      giveUp(run, copy.arguments(), summary.unknown(), false);
    }
    for (Summary.Edge load : summary.loads()) {
      Value base = node(copy, load.base());
      Value loaded = memory.load(base, load.field());
      spend(base.things().length + loaded.things().length);
      scatter(copy, load.values(), loaded);
    }
    for (Summary.Edge store : summary.stores()) {
      Value base = node(copy, store.base());
      Value stored = union(copy, store.values());
      spend(base.things().length + stored.things().length);
      memory.store(base, store.field(), stored, false);
    }
    for (int i = 0; i < copy.nodes().length; i++) {
      int routes = summary.nodes().get(i).routes();
      if (routes != 0) {
        memory.letOut(copy.nodes()[i], Route.first(routes), false);
      }
    }
    for (Summary.PendingCall call : summary.calls()) {
      settle(copy, call);
    }
  }

  private void touch(Value value, int touches) {
    if (touches != 0) {
      memory.touch(value, touches);
    }
    if (Touch.WRITE.in(touches)) {
      for (Thing thing : value.things()) {
        memory.blur(thing);
      }
    }
    if (Touch.WRITE.in(Touch.forContents(touches))) {
      memory.contents(value).forEach(memory::blur);
    }
  }

  private void settle(Copy copy, Summary.PendingCall call) {
    Value[] arguments = new Value[call.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = union(copy, call.arguments().get(i));
    }
    spend(arguments[0].things().length);
    Receivers receivers = Receivers.of(run, call.method(), arguments);
    for (Map.Entry<Unit, Value> found : receivers.byTarget().entrySet()) {
      arguments[0] = found.getValue();
      Copy target = copyOf(found.getKey(), arguments);
      if (target == null) {
        abandon(copy, call, arguments, Route.LIMIT);
      } else {
        deliver(target, copy, call);
      }
    }
    if (receivers.unknown().things().length > 0) {
      arguments[0] = receivers.unknown();
      abandon(copy, call, arguments, Route.UNKNOWN_CALL);
    }
  }

  private void deliver(Copy target, Copy copy, Summary.PendingCall call) {
    scatter(copy, call.result(), returned(target));
    Value exception = union(target, target.summary().thrown());
    for (int i = 0; i < call.catches().size() && exception.things().length > 0; i++) {
      Summary.Catch caught = call.catches().get(i);
      scatter(copy, caught.nodes(), run.types.cast(exception, caught.type()));
      exception = run.types.uncaught(exception, caught.type());
    }
  }

  private void abandon(Copy copy, Summary.PendingCall call, Value[] arguments, Route route) {
    giveUp(run, arguments, route, false);
    scatter(
        copy,
        call.result(),
        Value.of(run.things.shared(Objects.toString(call.method().resultType(), Types.OBJECT))));
  }

  private Value returned(Copy copy) {
    return copy.summary().unknown() != null
        ? Value.of(run.things.shared(Types.OBJECT))
        : union(copy, copy.summary().returned());
  }

  private Value node(Copy copy, int index) {
    return index < Summary.FIRST_NODE
        ? Value.of(run.things.shared(Types.OBJECT))
        : copy.nodes()[index - Summary.FIRST_NODE];
  }

  private Value union(Copy copy, long nodes) {
    Value union = Value.NOTHING;
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      union = union.join(node(copy, Long.numberOfTrailingZeros(rest)));
    }
    return union;
  }

  private void scatter(Copy copy, long nodes, Value value) {
    for (long rest = nodes >>> Summary.FIRST_NODE; rest != 0; rest &= rest - 1) {
      grow(copy.nodes(), Long.numberOfTrailingZeros(rest), value);
    }
  }

  private void grow(Value[] values, int index, Value more) {
    if (more.isReference() && values[index].isReference()) {
      Value grown = values[index].join(more.named(Value.UNNAMED));
      changed |= grown != values[index];
      values[index] = grown;
    }
  }
}
