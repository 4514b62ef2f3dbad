package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractObject;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A method in one chain of inlined calls: its calling context. Each chain has its own abstract
 * objects, so what a callee allocates for different callers is kept apart.
 */
final class CallChain {
  final MethodCode methodCode;
  private final @Nullable Caller caller;
  private final Map<Integer, AbstractObject> made = new HashMap<>(0);
  private final Map<Integer, Call> calls = new HashMap<>(0);

  record Caller(CallChain chain, int at) {}

  /** What has run under one instruction. */
  private static final class Call {
    final Map<MethodContext, CallChain> inlined = new HashMap<>(2);
    final Map<MethodContext, AbstractObject[]> summarised = new HashMap<>(2);
    final List<AbstractObject> made = new ArrayList<>(0);
    final Set<MethodContext> tooCostly = new HashSet<>(0);
  }

  CallChain(MethodCode methodCode, @Nullable Caller caller) {
    this.methodCode = methodCode;
    this.caller = caller;
  }

  boolean isRoot() {
    return caller == null;
  }

  /** How often a method is among those of the chain. */
  int occurrences(MethodRef method) {
    return (methodCode.context().method().equals(method) ? 1 : 0)
        + (caller == null ? 0 : caller.chain().occurrences(method));
  }

  @Nullable AbstractObject made(int at) {
    return made.get(at);
  }

  void remember(int at, AbstractObject object) {
    made.put(at, object);
    if (caller != null) {
      caller.chain().rememberUnder(caller.at(), object);
    }
  }

  void rememberUnder(int at, AbstractObject object) {
    for (Caller above = new Caller(this, at); above != null; above = above.chain().caller) {
      above.chain().call(above.at()).made.add(object);
    }
  }

  /**
   * The recent objects allocated under a call, which are those that must be retired before it runs
   * again.
   */
  List<AbstractObject> madeUnder(int at) {
    Call call = calls.get(at);
    return call == null ? List.of() : call.made;
  }

  @Nullable CallChain inlined(int at, MethodContext target) {
    Call call = calls.get(at);
    return call == null ? null : call.inlined.get(target);
  }

  CallChain inline(int at, MethodCode target) {
    CallChain callee = new CallChain(target, new Caller(this, at));
    call(at).inlined.put(target.context(), callee);
    return callee;
  }

  /**
   * The abstract objects for the fresh nodes of a summary under a call; each is null until needed.
   */
  @Nullable AbstractObject[] nodes(int at, MethodContext target, int count) {
    Map<MethodContext, AbstractObject[]> known = call(at).summarised;
    AbstractObject[] nodes = known.get(target);
    if (nodes == null) {
      nodes = new AbstractObject[count];
      known.put(target, nodes);
    }
    return nodes;
  }

  /** The targets whose summaries have proved too costly under a call. */
  Set<MethodContext> tooCostly(int at) {
    return call(at).tooCostly;
  }

  private Call call(int at) {
    return calls.computeIfAbsent(at, key -> new Call());
  }
}
