package dev.moat.local.run;

import dev.moat.callgraph.Unit;
import dev.moat.local.code.Routine;
import dev.moat.local.state.Thing;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A method in one chain of inlined calls. Each has its own things, so callers are kept apart. */
final class Context {
  final Routine routine;
  private final @Nullable Caller caller;
  private final Map<Integer, Thing> made = new HashMap<>(0);
  private final Map<Integer, Call> calls = new HashMap<>(0);

  record Caller(Context context, int at) {}

  /** What has run under one instruction. */
  private static final class Call {
    final Map<Unit, Context> inlined = new HashMap<>(2);
    final Map<Unit, Thing[]> summarised = new HashMap<>(2);
    final List<Thing> made = new ArrayList<>(0);
    final Set<Unit> tooCostly = new HashSet<>(0);
  }

  Context(Routine routine, @Nullable Caller caller) {
    this.routine = routine;
    this.caller = caller;
  }

  boolean isRoot() {
    return caller == null;
  }

  /** How often a method is among those of the chain. */
  int occurrences(MethodRef method) {
    return (routine.unit().method().equals(method) ? 1 : 0)
        + (caller == null ? 0 : caller.context().occurrences(method));
  }

  @Nullable Thing made(int at) {
    return made.get(at);
  }

  void remember(int at, Thing thing) {
    made.put(at, thing);
    if (caller != null) {
      caller.context().rememberUnder(caller.at(), thing);
    }
  }

  void rememberUnder(int at, Thing thing) {
    for (Caller above = new Caller(this, at); above != null; above = above.context().caller) {
      above.context().call(above.at()).made.add(thing);
    }
  }

  /** The things under a call that must be retired before it runs again. */
  List<Thing> madeUnder(int at) {
    Call call = calls.get(at);
    return call == null ? List.of() : call.made;
  }

  @Nullable Context inlined(int at, Unit target) {
    Call call = calls.get(at);
    return call == null ? null : call.inlined.get(target);
  }

  Context inline(int at, Routine target) {
    Context callee = new Context(target, new Caller(this, at));
    call(at).inlined.put(target.unit(), callee);
    return callee;
  }

  /** The things for the nodes of a summary under a call; null until they are needed. */
  @Nullable Thing[] nodes(int at, Unit target, int count) {
    Map<Unit, Thing[]> known = call(at).summarised;
    Thing[] nodes = known.get(target);
    if (nodes == null) {
      nodes = new Thing[count];
      known.put(target, nodes);
    }
    return nodes;
  }

  /** The targets whose summaries have proved too costly under a call. */
  Set<Unit> tooCostly(int at) {
    return call(at).tooCostly;
  }

  private Call call(int at) {
    return calls.computeIfAbsent(at, key -> new Call());
  }
}
