package dev.moat.callgraph;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Chooses the methods that get a summary for each exact class of their receiver: those that make a
 * virtual call on {@code this}, directly or through other methods of it.
 *
 * <pre>{@code
 * void addAll(Item[] items) { for (Item item : items) add(item); }  // on a known class, add is linked
 * }</pre>
 */
final class Specialisation {
  /** After this many methods, the search for a virtual call on {@code this} assumes one. */
  private static final int MAX_SELF_CALLS = 32;

  private final Hierarchy hierarchy;
  private final BodySource bodies;
  private final Memo<MethodRef, Boolean> specialised;

  Specialisation(Hierarchy hierarchy, UnseenCode unseen, BodySource bodies) {
    this.hierarchy = hierarchy;
    this.bodies = bodies;
    this.specialised =
        new Memo<>(
            hierarchy.program().memos(),
            unseen.memoName("specialised"),
            ValueCodec.METHOD,
            ValueCodec.FLAG,
            this::pays);
  }

  boolean pays(MethodRef method) {
    Boolean known = specialised.find(method);
    return known != null ? known : specialised.compute(method, () -> dispatchesOnThis(method));
  }

  /** Whether, after the code of a class has changed, the same methods are still specialised. */
  boolean isAsBefore(String editedClass) {
    return specialised.allMatch(
        (method, before) ->
            !hierarchy.ancestry(method.owner()).names().contains(editedClass)
                || dispatchesOnThis(method) == before);
  }

  private boolean dispatchesOnThis(MethodRef root) {
    Set<MethodRef> seen = new HashSet<>(Set.of(root));
    Deque<MethodRef> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      MethodRef method = pending.remove();
      if (method.equals(Dispatcher.CLONE) || seen.size() > MAX_SELF_CALLS) {
        return true;
      }
      for (Step.Call call : callsOnThis(bodies.flow(MethodContext.of(method)))) {
        Member callee = hierarchy.resolve(call.method());
        if (callee == null
            || callee.isStatic()
            || hierarchy.fit(root.owner(), callee.ref().owner()) == Hierarchy.Fit.NO) {
          continue;
        }
        if (call.dispatch() == Step.Dispatch.VIRTUAL && !callee.isPrivate() && !callee.isFinal()) {
          return true;
        }
        if (seen.add(callee.ref())) {
          pending.add(callee.ref());
        }
      }
    }
    return false;
  }

  /** The calls of an instance method whose receiver is its own. */
  private static List<Step.Call> callsOnThis(Flow flow) {
    List<Step.Call> calls = new ArrayList<>();
    for (Step step : flow.steps()) {
      if (step instanceof Step.Call call && call.hasReceiver() && call.arguments()[0] == 0) {
        calls.add(call);
      }
    }
    return calls;
  }
}
