package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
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
  private final UseRules uses;
  private final List<SummaryInstance> instances = new ArrayList<>();
  private final boolean once;
  private boolean changed;
  private int steps;

  private LocalSummaryApplication(Activation caller, boolean once) {
    this.once = once;
    this.caller = caller;
    this.interpreter = caller.interpreter;
    this.rules = interpreter.rules;
    this.uses = interpreter.uses;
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
    for (SummaryInstance instance : instances) {
      for (int i = 0; i < instance.nodes.length; i++) {
        if (ObjectEffect.WRITE.in(instance.summary.nodes().get(i).effects())
            && Arrays.stream(instance.nodes[i].objects())
                .anyMatch(object -> object.isLocal() && heap.of(object).hasKnownFlag())) {
          return true;
        }
      }
    }
    return false;
  }

  private CallOutcome apply(MethodContext target, AbstractValue[] arguments) {
    AbstractHeap before = interpreter.state.heap();
    Set<MethodContext> tooCostly = caller.chain.tooCostly(caller.at);
    if (tooCostly.contains(target) || !attempt(target, arguments, false)) {
      tooCostly.add(target);
      instances.clear();
      instances.add(
          new SummaryInstance(
              target,
              Summary.unknown(EscapeRoute.LIMIT),
              givenUp(target, arguments),
              new AbstractValue[0],
              interpreter.objects));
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
        uses.addSummarised(arguments[i], summary.nodes().get(node).effects());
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
    uses.passToCall(target.method(), before, arguments);
    for (SummaryInstance instance : instances) {
      for (int i = 0; i < instance.nodes.length; i++) {
        uses.addSummarised(instance.nodes[i], instance.summary.nodes().get(i).effects());
      }
    }
    // A summary does not count what a constructor writes into its own object.
    if (target.method().isConstructor()) {
      Arrays.stream(arguments[0].objects()).forEach(rules::havoc);
    }
    SummaryInstance first = instances.get(0);
    CallOutcome outcome = new CallOutcome();
    outcome.returns(
        target.method().resultType() == null
            ? AbstractValue.ANY
            : first.returned().join(AbstractValue.UNTRACKED),
        interpreter.state.heap());
    outcome.raises(
        first.thrown().with(interpreter.objects.shared(Types.THROWABLE)), interpreter.state.heap());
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
  private @Nullable SummaryInstance instantiate(MethodContext context, AbstractValue[] arguments) {
    for (SummaryInstance instance : instances) {
      if (instance.context.equals(context)) {
        changed |= instance.join(arguments);
        changed |= instance.bind();
        return instance;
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
    SummaryInstance instance =
        new SummaryInstance(
            context, summary, new AbstractValue[arguments.length], nodes, interpreter.objects);
    for (int i = 0; i < arguments.length; i++) {
      instance.arguments[i] = arguments[i].named(AbstractValue.UNNAMED);
    }
    instances.add(instance);
    // The parameters are bound at once, since the call may return one of them.
    changed |= instance.bind();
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

  private void advance(SummaryInstance instance) {
    Summary summary = instance.summary;
    spend(1 + summary.nodes().size() / 2);
    if (summary.unknown() != null) {
      rules.letEscape(instance.arguments, summary.unknown(), false);
    }
    for (Summary.Edge load : summary.loads()) {
      AbstractValue base = instance.node(load.base());
      AbstractValue loaded = rules.load(base, load.field());
      spend(base.objects().length + loaded.objects().length);
      changed |= instance.scatter(load.values(), loaded);
    }
    for (Summary.Edge store : summary.stores()) {
      AbstractValue base = instance.node(store.base());
      AbstractValue stored = instance.union(store.values());
      spend(base.objects().length + stored.objects().length);
      rules.store(base, store.field(), stored, false);
    }
    for (int i = 0; i < instance.nodes.length; i++) {
      int routes = summary.nodes().get(i).routes();
      if (routes != 0) {
        rules.letEscape(instance.nodes[i], EscapeRoute.first(routes), false);
      }
    }
    for (Summary.PendingCall call : summary.calls()) {
      resolve(instance, call);
    }
  }

  private void resolve(SummaryInstance instance, Summary.PendingCall call) {
    AbstractValue[] arguments = new AbstractValue[call.arguments().size()];
    for (int i = 0; i < arguments.length; i++) {
      arguments[i] = instance.union(call.arguments().get(i));
    }
    spend(arguments[0].objects().length);
    Receivers receivers = Receivers.of(interpreter, call.method(), call.sources(), arguments);
    for (Map.Entry<MethodContext, AbstractValue> found : receivers.byTarget().entrySet()) {
      arguments[0] = found.getValue();
      SummaryInstance target = instantiate(found.getKey(), arguments);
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

  private void deliver(SummaryInstance target, SummaryInstance instance, Summary.PendingCall call) {
    changed |= instance.scatter(call.result(), target.returned());
    AbstractValue exception = target.thrown();
    for (int i = 0; i < call.catches().size() && exception.objects().length > 0; i++) {
      Summary.Catch caught = call.catches().get(i);
      changed |= instance.scatter(caught.nodes(), interpreter.types.cast(exception, caught.type()));
      exception = interpreter.types.uncaught(exception, caught.type());
    }
  }

  private void abandon(
      SummaryInstance instance,
      Summary.PendingCall call,
      AbstractValue[] arguments,
      EscapeRoute route) {
    rules.letEscape(arguments, route, false);
    changed |=
        instance.scatter(
            call.result(),
            AbstractValue.of(
                interpreter.objects.shared(
                    Objects.toString(call.method().resultType(), Types.OBJECT))));
  }
}
