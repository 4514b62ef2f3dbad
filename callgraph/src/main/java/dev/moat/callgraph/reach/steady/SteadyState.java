package dev.moat.callgraph.reach.steady;

import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.callgraph.types.context.ContextTypes;
import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Tells which instructions a warm program does not run. Not thread-safe.
 *
 * <p>The invariant: an event is excused only if the object that keeps its effect stays the same
 * from call to call, and no store under the checked method can undo that effect. Fields are told
 * apart by name, not by object.
 */
public final class SteadyState {
  /** How many calls are entered to see where a value comes from, or what a rare call stores. */
  private static final int MAX_CALLS = 3;

  private final ContextTypes types;
  private final InputStores inputs;
  private final RareEvents events;
  private final ColdCalls coldCalls;
  private final Map<TypedBody, Map<Integer, Excuse>> switchedOff = new HashMap<>();
  private final Map<Point, List<Slice>> arguments = new HashMap<>();
  private final Map<FieldRef, HotStores> elsewhere = new HashMap<>();
  private final Map<List<MethodRef>, Optional<Excuse>> named = new HashMap<>();

  public SteadyState(ContextTypes types) {
    this.types = types;
    this.inputs = new InputStores(types);
    this.events = new RareEvents(types.hierarchy(), inputs);
    this.coldCalls = new ColdCalls(types.hierarchy().program());
  }

  /** Whether the receiver of a call is always read from a field of some class and name. */
  public static boolean isCallOn(TypedBody body, int at, Predicate<FieldRef> chosen) {
    Point call = new Point(body, at, null, 1);
    return call.isCall()
        && call.opcode() != Opcodes.INVOKESTATIC
        && call.operand(0).stream()
            .map(Point::loaded)
            .allMatch(field -> field != null && chosen.test(field));
  }

  /** The stores that the inputs have for a field of their own, wherever those are. */
  private HotStores elsewhere(FieldRef field) {
    return elsewhere.computeIfAbsent(
        field,
        key -> {
          HotStores stores = new HotStores();
          for (Point store : inputs.of(field)) {
            if (!store.body().call().method().name().equals("<clinit>")) {
              stores.note(store, true, Set.of());
              if (events.trims(store)) {
                stores.noteTrim(store);
              }
            }
          }
          return stores;
        });
  }

  /** What is learnt under one checked method. Its code is judged until that stays the same. */
  public final class Root {
    private final HotStores stores = new HotStores();
    private final List<Judged> judged = new ArrayList<>();

    public Judged judge(TypedBody body, Warmth warmth) {
      Judged verdicts = new Judged(this, body, warmth);
      judged.add(verdicts);
      return verdicts;
    }

    /** Notes the stores of all that was judged. If that tells more, all must be judged again. */
    public boolean learn() {
      int known = stores.size();
      if (judged.stream().anyMatch(Judged::restsOnStores)) {
        judged.forEach(Judged::noteStores);
      }
      judged.clear();
      return stores.size() > known;
    }

    private boolean passes(Slice object, Warmth warmth) {
      return object.meets(warmth.passing(), stores::replaces);
    }

    private boolean creeps(Slice number, Warmth warmth) {
      return number.opaque()
          || number.meets(
              warmth.creeping(), field -> stores.creeps(field) || elsewhere(field).creeps(field));
    }

    private @Nullable String refusal(RareEvent event, Warmth warmth) {
      FieldRef field = event.undoneBy().field();
      RareEvent.Resizing size = event.size();
      if (passes(event.holder(), warmth)) {
        return "its object may be another one on each call, as an argument may";
      }
      if (stores.undo(event)
          || elsewhere(field).undo(event)
          || types.options().writers().hasHandle(field)
          || (size != null && size.limits().stream().anyMatch(stores::storesOften))) {
        return "other code may reset it";
      }
      if (size != null && size.mayStall()) {
        return "it may be too short for a multiple to be longer; take at least what is needed, with Math.max";
      }
      if (size != null && creeps(size.need(), warmth)) {
        return "it grows only to a size that may go up on each call";
      }
      // A library that shrinks is taken to grow by the same count, one element a call.
      return size != null
              && size.shrinks()
              && (stores.growsInLoop(field) || inputs.isInput(field.owner()))
          ? "it shrinks, and may then have to grow again"
          : null;
    }
  }

  /** The instructions of one method under some callers. */
  public final class Judged {
    private final Root root;
    private final Point method;
    private final Warmth warmth;
    private final List<Warmth.Begun> begun;
    private final Map<Integer, Excuse> silent;
    private final List<InstructionGraph.Catch> rareHandlers = new ArrayList<>();
    private boolean usesThreadLocal;

    private Judged(Root root, TypedBody body, Warmth warmth) {
      this.root = root;
      this.method = new Point(body, 0, null, MAX_CALLS);
      this.warmth = warmth;
      this.begun = new ArrayList<>(warmth.begun());
      this.silent = switchedOff.computeIfAbsent(body, key -> coldCalls.switchedOff(method));
      for (RareEvent event : events.in(body)) {
        String refusal = root.refusal(event, warmth);
        begun.add(new Warmth.Begun(event.excuse(), event.stretches(), refusal));
        InstructionGraph.Catch handler = event.size() == null ? null : event.size().handler();
        if (refusal == null
            && handler != null
            && event.stretches().get(0).rare().get(handler.handler())) {
          rareHandlers.add(handler);
        }
      }
    }

    /** Null if a warm program may run an instruction. */
    public @Nullable Excuse excuse(int at) {
      Warmth.Begun event = covering(at, true);
      return event != null ? event.excuse() : silent.get(at);
    }

    /** The same for one target of a call. */
    public @Nullable Excuse excuseCallOf(MethodRef callee) {
      MethodRef caller = method.body().call().method();
      Excuse excuse =
          named
              .computeIfAbsent(
                  List.of(caller, callee),
                  key -> Optional.ofNullable(coldCalls.ofCall(caller, callee)))
              .orElse(null);
      if (excuse == null || !callee.owner().startsWith(Point.THREAD_LOCAL)) {
        boolean widensAnother =
            excuse != null && excuse.kind() == Excuse.Kind.GROWTH && warmth.passing().contains(0);
        return widensAnother ? null : excuse;
      }
      usesThreadLocal = true;
      return warmth.passing().contains(0)
              || root.stores.has(new RareEvent.Reset(ColdCalls.LOCAL_ENTRY, true))
          ? null
          : excuse;
    }

    /** Why an instruction that looks like growth or first use is not excused, if it does. */
    public @Nullable String refusal(int at) {
      Warmth.Begun event = covering(at, false);
      return event == null
          ? null
          : (event.excuse().kind() == Excuse.Kind.GROWTH ? "growth of " : "first use of ")
              + event.excuse().subject()
              + " is not excused, since "
              + event.refusal();
    }

    private Warmth.@Nullable Begun covering(int at, boolean rare) {
      for (Warmth.Begun event : begun) {
        if ((event.refusal() == null) == rare && event.stretches().get(0).rare().get(at)) {
          return event;
        }
      }
      return null;
    }

    /** A target of a call, without the handlers that only grow storage: they are rare too. */
    public TypedCall target(int at, TypedCall target) {
      List<String> caught = new ArrayList<>(target.caught());
      for (InstructionGraph.Catch rare : rareHandlers) {
        boolean alone =
            method.body().graph().catches().stream()
                .noneMatch(
                    other ->
                        !other.equals(rare)
                            && other.covers(at)
                            && other.type().equals(rare.type()));
        if (rare.covers(at) && alone && !method.body().call().caught().contains(rare.type())) {
          caught.remove(rare.type());
        }
      }
      return target.under(caught);
    }

    /** What holds in a target of a call. */
    public Warmth under(int at, TypedCall target) {
      Point call = method.beside(at);
      List<Slice> slices =
          arguments.computeIfAbsent(
              call,
              key ->
                  IntStream.range(0, call.operandCount())
                      .mapToObj(position -> Slice.of(call.operand(position)))
                      .toList());
      @Nullable String[] declared = target.member().parameterTypes();
      Set<Integer> passing = new HashSet<>();
      Set<Integer> creeping = new HashSet<>();
      for (int i = 0; i < declared.length; i++) {
        // The calls that a record's method makes have no operands of their own.
        Slice slice = slices.get(Math.min(i, slices.size() - 1));
        if (declared[i] != null && root.passes(slice, warmth)) {
          passing.add(i);
        }
        // The callee may store back what it is given, as in add(size) { size = s + 1; }.
        if ((declared[i] == null || Types.isArray(declared[i]))
            && (root.creeps(slice, warmth) || slice.meets(Set.of(), root.stores::writes))) {
          creeping.add(i);
        }
      }
      TypedBody callee = types.body(target);
      return new Warmth(
          passing,
          creeping,
          isInLoop(at),
          begun.stream()
              .filter(event -> goesOn(event.stretches(), at, callee))
              .map(
                  event ->
                      new Warmth.Begun(
                          event.excuse(),
                          event.stretches().subList(1, event.stretches().size()),
                          event.refusal()))
              .toList());
    }

    private static boolean goesOn(
        List<RareEvent.Stretch> stretches, int at, @Nullable TypedBody callee) {
      return stretches.size() > 1
          && stretches.get(0).at() == at
          && stretches.get(1).body().equals(callee);
    }

    private boolean isInLoop(int at) {
      return warmth.inLoop() || method.body().graph().isInLoop(at);
    }

    private boolean restsOnStores() {
      return usesThreadLocal || !begun.isEmpty();
    }

    private void noteStores() {
      for (RareEvent event : events.in(method.body())) {
        if (event.size() != null
            && !event.size().shrinks()
            && isInLoop(event.stretches().get(0).at())) {
          root.stores.noteGrowthInLoop(event.undoneBy().field());
        }
      }
      method
          .all()
          .filter(point -> !silent.containsKey(point.at()))
          .forEach(point -> noteStores(point, covering(point.at(), true) != null, MAX_CALLS));
    }

    /** The search does not enter a rare call, but one event may undo another. */
    private void noteStores(Point point, boolean rare, int calls) {
      root.stores.note(point, rare, warmth.creeping());
      if (!rare && events.trims(point)) {
        root.stores.noteTrim(point);
      }
      if (rare && calls > 0 && point.stored() == null) {
        // The values that are stored down there are followed as far as any others.
        new Point(point.body(), point.at(), point.caller(), MAX_CALLS + 1)
            .inside()
            .forEach(inner -> noteStores(inner, true, calls - 1));
      }
    }
  }
}
