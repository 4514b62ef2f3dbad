package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.AddressNeed;
import dev.moat.local.state.EscapeState;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.MethodRef;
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
 * Interprets a call that is not inlined. The summary of its target, and of every target that its
 * pending calls resolve to, is applied to the heap until nothing changes. A summary has no order,
 * so no store replaces anything, and the heap at the end covers every intermediate state of the
 * call.
 */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
final class LocalSummaryApplication {
  private static final int MAX_INSTANCES = 48;

  /**
   * Objects of callees matter only for what may later be put in them: a shallow run spares them.
   */
  private static final int SHARE_OF_OTHERS = 4;

  private final Activation caller;
  private final AbstractInterpreter interpreter;
  private final HeapRules rules;
  private final List<Instance> instances = new ArrayList<>();
  private final boolean once;
  private boolean changed;
  private int steps;

  /** One summary, with the values that its arguments and nodes have so far. */
  private record Instance(
      MethodContext context, Summary summary, AbstractValue[] arguments, AbstractValue[] nodes) {}

  private LocalSummaryApplication(Activation caller, boolean once) {
    this.once = once;
    this.caller = caller;
    this.interpreter = caller.interpreter;
    this.rules = interpreter.rules;
  }

  /**
   * Applies a summary.
   *
   * @param once whether the instruction makes no other call
   */
  static CallOutcome of(
      Activation caller, MethodContext target, AbstractValue[] arguments, boolean once) {
    return new LocalSummaryApplication(caller, once).apply(target, arguments);
  }

  /**
   * Applies a summary only if no local object escapes by it and no flag is forgotten. Otherwise it
   * returns null, and has changed nothing that matters.
   */
  static @Nullable CallOutcome ifLossless(
      Activation caller, MethodContext target, AbstractValue[] arguments) {
    AbstractHeap before = caller.interpreter.state.heap();
    LocalSummaryApplication application = new LocalSummaryApplication(caller, true);
    return application.attempt(target, arguments, true)
        ? application.conclude(target, arguments, before)
        : null;
  }

  /** Whether a summary writes an object with a flag that branches could still be folded on. */
  private boolean forgetsFlag() {
    AbstractHeap heap = interpreter.state.heap();
    for (Instance instance : instances) {
      for (int i = 0; i < instance.nodes().length; i++) {
        if (ObjectEffect.WRITE.in(instance.summary().nodes().get(i).effects())
            && Arrays.stream(instance.nodes()[i].objects())
                .anyMatch(object -> object.isLocal() && heap.of(object).hasKnownFlag())) {
          return true;
        }
      }
    }
    return false;
  }

  /** Records that a call is not inlined, and marks all that its arguments reach as passed to it. */
  static void passToCall(
      AbstractInterpreter interpreter,
      MethodRef callee,
      AbstractHeap heap,
      AbstractValue[] arguments) {
    interpreter.runsUnseenCode();
    for (AbstractObject object : heap.reach(arguments)) {
      object.escape().note(EscapeState.Trait.PASSED_TO_CALL);
      if (interpreter.listener != null) {
        interpreter.listener.addresses(
            interpreter.at(), object, new AddressNeed(AddressNeed.Kind.CALL, callee));
      }
    }
  }

  static void escapeAll(
      AbstractInterpreter interpreter,
      AbstractValue[] arguments,
      EscapeRoute route,
      boolean interpreted) {
    for (AbstractValue argument : arguments) {
      interpreter.rules.letEscape(argument, route, interpreted);
    }
  }

  private CallOutcome apply(MethodContext target, AbstractValue[] arguments) {
    AbstractHeap before = interpreter.state.heap();
    Set<MethodContext> tooCostly = caller.chain.tooCostly(caller.at);
    if (tooCostly.contains(target) || !attempt(target, arguments, false)) {
      tooCostly.add(target);
      instances.clear();
      instances.add(
          new Instance(
              target,
              Summary.unknown(EscapeRoute.LIMIT),
              givenUp(target, arguments),
              new AbstractValue[0]));
      advance(instances.get(0));
    }
    return conclude(target, arguments, before);
  }

  /**
   * What is lost to a call that is too costly to follow. Of an argument that the callee only reads,
   * that is just what it holds.
   *
   * <pre>{@code
   * names.addAll("a", "b");  // the array stays, however large the summary is
   * }</pre>
   */
  private AbstractValue[] givenUp(MethodContext target, AbstractValue[] arguments) {
    Summary summary = interpreter.facts.ask(new SummaryOf(target));
    AbstractValue[] lost = arguments.clone();
    for (int i = 0; i < lost.length && summary.unknown() == null; i++) {
      int node = summary.nodeOf(i);
      if (node < 0) {
        lost[i] = AbstractValue.NOTHING;
      } else if (summary.isOnlyRead(node)) {
        addEffects(arguments[i], summary.nodes().get(node).effects());
        lost[i] =
            rules.contents(arguments[i]).stream()
                .map(AbstractValue::of)
                .reduce(AbstractValue.NOTHING, AbstractValue::join);
      }
    }
    return lost;
  }

  private CallOutcome conclude(
      MethodContext target, AbstractValue[] arguments, AbstractHeap before) {
    passToCall(interpreter, target.method(), before, arguments);
    for (Instance instance : instances) {
      for (int i = 0; i < instance.nodes().length; i++) {
        addEffects(instance.nodes()[i], instance.summary().nodes().get(i).effects());
      }
    }
    // A summary does not count what a constructor writes into its own object.
    if (target.method().isConstructor()) {
      Arrays.stream(arguments[0].objects()).forEach(rules::havoc);
    }
    Instance first = instances.get(0);
    CallOutcome outcome = new CallOutcome();
    outcome.returns(
        target.method().resultType() == null
            ? AbstractValue.ANY
            : returned(first).join(AbstractValue.UNTRACKED),
        interpreter.state.heap());
    outcome.raises(
        union(first, first.summary().thrown()).with(interpreter.objects.shared(Types.THROWABLE)),
        interpreter.state.heap());
    return outcome;
  }

  /** Applies a summary, and undoes it if it takes too much work or causes a forbidden escape. */
  private boolean attempt(MethodContext target, AbstractValue[] arguments, boolean forbidEscapes) {
    interpreter.state.beginTrial(forbidEscapes);
    boolean solved = solve(target, arguments) && !(forbidEscapes && forgetsFlag());
    interpreter.state.endTrial(solved);
    return solved;
  }

  private boolean solve(MethodContext target, AbstractValue[] arguments) {
    List<AbstractObject> given = interpreter.state.heap().reach(arguments);
    boolean own = false;
    for (AbstractObject object : given) {
      own |=
          object.escape().is(EscapeState.Trait.OWN) && !interpreter.state.heap().hasEscaped(object);
    }
    steps =
        own || interpreter.isDeep()
            ? interpreter.budget.summarySteps()
            : interpreter.budget.summarySteps() / SHARE_OF_OTHERS;
    interpreter.spend(given.size());
    instantiate(target, arguments);
    for (AbstractHeap before = null; changed || before != interpreter.state.heap(); ) {
      before = interpreter.state.heap();
      changed = false;
      for (int i = 0; i < instances.size(); i++) {
        advance(instances.get(i));
        if (steps < 0 || interpreter.state.hasTrialFailed()) {
          return false;
        }
      }
    }
    return true;
  }

  private void spend(int work) {
    steps -= work;
    interpreter.spend(work);
  }

  /**
   * The instance of a target's summary, joined with these arguments; null if there are too many.
   */
  private @Nullable Instance instantiate(MethodContext context, AbstractValue[] arguments) {
    for (Instance instance : instances) {
      if (instance.context().equals(context)) {
        for (int i = 0; i < arguments.length; i++) {
          grow(instance.arguments(), i, arguments[i]);
        }
        return bind(instance);
      }
    }
    if (instances.size() == MAX_INSTANCES) {
      return null;
    }
    Summary summary = interpreter.facts.ask(new SummaryOf(context));
    AbstractValue[] nodes = new AbstractValue[summary.nodes().size()];
    for (int i = 0; i < nodes.length; i++) {
      nodes[i] = initial(context, summary, i);
    }
    Instance instance = new Instance(context, summary, new AbstractValue[arguments.length], nodes);
    for (int i = 0; i < arguments.length; i++) {
      instance.arguments()[i] = arguments[i].named(AbstractValue.UNNAMED);
    }
    instances.add(instance);
    return bind(instance);
  }

  /** Gives the parameter nodes their arguments at once, since a call may return one of them. */
  private Instance bind(Instance instance) {
    for (int i = 0; i < instance.nodes().length; i++) {
      Summary.Node node = instance.summary().nodes().get(i);
      if (node.kind() == Summary.Kind.PARAMETER) {
        grow(instance.nodes(), i, instance.arguments()[node.parameter()]);
      }
    }
    return instance;
  }

  private AbstractValue initial(MethodContext context, Summary summary, int index) {
    Summary.Node node = summary.nodes().get(index);
    return switch (node.kind()) {
      case PARAMETER, DERIVED -> AbstractValue.NOTHING;
      case CONSTANT -> AbstractValue.of(interpreter.objects.constant(node.type()));
      case EMPTY_ARRAY -> AbstractValue.of(interpreter.objects.emptyArray(node.type()));
      case FRESH -> {
        @Nullable AbstractObject[] known =
            caller.chain.nodes(caller.at, context, summary.nodes().size());
        AbstractObject object = known[index];
        if (object == null) {
          EscapeState escape = new EscapeState(interpreter.at(), null);
          escape.note(EscapeState.Trait.PASSED_TO_CALL);
          if (once && instances.isEmpty() && isOnlyReturned(summary, index)) {
            object = interpreter.objects.recent(node.type(), escape);
            caller.chain.rememberUnder(caller.at, object);
          } else {
            object = interpreter.objects.summary(node.type(), escape);
          }
          known[index] = object;
        }
        rules.ensureExists(object);
        yield AbstractValue.of(object);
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

  private void advance(Instance instance) {
    Summary summary = instance.summary();
    spend(1 + summary.nodes().size() / 2);
    if (summary.unknown() != null) {
      escapeAll(interpreter, instance.arguments(), summary.unknown(), false);
    }
    for (Summary.Edge load : summary.loads()) {
      AbstractValue base = node(instance, load.base());
      AbstractValue loaded = rules.load(base, load.field());
      spend(base.objects().length + loaded.objects().length);
      scatter(instance, load.values(), loaded);
    }
    for (Summary.Edge store : summary.stores()) {
      AbstractValue base = node(instance, store.base());
      AbstractValue stored = union(instance, store.values());
      spend(base.objects().length + stored.objects().length);
      rules.store(base, store.field(), stored, false);
    }
    for (int i = 0; i < instance.nodes().length; i++) {
      int routes = summary.nodes().get(i).routes();
      if (routes != 0) {
        rules.letEscape(instance.nodes()[i], EscapeRoute.first(routes), false);
      }
    }
    for (Summary.PendingCall call : summary.calls()) {
      resolve(instance, call);
    }
  }

  private void addEffects(AbstractValue value, int effects) {
    if (effects != 0) {
      rules.addEffects(value, effects);
    }
    if (ObjectEffect.WRITE.in(effects)) {
      for (AbstractObject object : value.objects()) {
        rules.havoc(object);
      }
    }
    if (ObjectEffect.WRITE.in(ObjectEffect.forContents(effects))) {
      rules.contents(value).forEach(rules::havoc);
    }
  }

  private void resolve(Instance instance, Summary.PendingCall call) {
    AbstractValue[] arguments = new AbstractValue[call.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = union(instance, call.arguments().get(i));
    }
    spend(arguments[0].objects().length);
    Receivers receivers = Receivers.of(interpreter, call.method(), call.sources(), arguments);
    for (Map.Entry<MethodContext, AbstractValue> found : receivers.byTarget().entrySet()) {
      arguments[0] = found.getValue();
      Instance target = instantiate(found.getKey(), arguments);
      if (target == null) {
        abandon(instance, call, arguments, EscapeRoute.LIMIT);
      } else {
        deliver(target, instance, call);
      }
    }
    if (receivers.unknown().objects().length > 0) {
      arguments[0] = receivers.unknown();
      abandon(instance, call, arguments, EscapeRoute.UNKNOWN_CALL);
    }
  }

  private void deliver(Instance target, Instance instance, Summary.PendingCall call) {
    scatter(instance, call.result(), returned(target));
    AbstractValue exception = union(target, target.summary().thrown());
    for (int i = 0; i < call.catches().size() && exception.objects().length > 0; i++) {
      Summary.Catch caught = call.catches().get(i);
      scatter(instance, caught.nodes(), interpreter.types.cast(exception, caught.type()));
      exception = interpreter.types.uncaught(exception, caught.type());
    }
  }

  private void abandon(
      Instance instance, Summary.PendingCall call, AbstractValue[] arguments, EscapeRoute route) {
    escapeAll(interpreter, arguments, route, false);
    scatter(
        instance,
        call.result(),
        AbstractValue.of(
            interpreter.objects.shared(
                Objects.toString(call.method().resultType(), Types.OBJECT))));
  }

  private AbstractValue returned(Instance instance) {
    return instance.summary().unknown() != null
        ? AbstractValue.of(interpreter.objects.shared(Types.OBJECT))
        : union(instance, instance.summary().returned());
  }

  private AbstractValue node(Instance instance, int index) {
    return index < Summary.FIRST_NODE
        ? AbstractValue.of(interpreter.objects.shared(Types.OBJECT))
        : instance.nodes()[index - Summary.FIRST_NODE];
  }

  private AbstractValue union(Instance instance, long nodes) {
    AbstractValue union = AbstractValue.NOTHING;
    for (long rest = nodes; rest != 0; rest &= rest - 1) {
      union = union.join(node(instance, Long.numberOfTrailingZeros(rest)));
    }
    return union;
  }

  private void scatter(Instance instance, long nodes, AbstractValue value) {
    for (long rest = nodes >>> Summary.FIRST_NODE; rest != 0; rest &= rest - 1) {
      grow(instance.nodes(), Long.numberOfTrailingZeros(rest), value);
    }
  }

  private void grow(AbstractValue[] values, int index, AbstractValue more) {
    if (more.isReference() && values[index].isReference()) {
      AbstractValue grown = values[index].join(more.named(AbstractValue.UNNAMED));
      changed |= grown != values[index];
      values[index] = grown;
    }
  }
}
