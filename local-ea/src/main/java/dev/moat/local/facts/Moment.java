package dev.moat.local.facts;

import com.google.common.collect.Sets;
import dev.moat.callgraph.Unit;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Fields;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one instruction that may run. Nobody but its {@link Recording} may change it.
 */
public final class Moment {
  Frame frame;
  Heap heap;
  @Nullable Value result;
  int store = Fields.SEVERAL_STORES;
  boolean exit;
  boolean runsUnknownCode;
  boolean writesOutside;
  final SortedSet<Integer> next = new TreeSet<>();
  final SortedSet<Integer> handlers = new TreeSet<>();
  final SortedSet<Unit> targets = new TreeSet<>();
  final Map<Fate, Integer> touches = new HashMap<>(0);
  final Map<Fate, Integer> routes = new HashMap<>(0);
  final Set<Fate> surelyLeaving = new HashSet<>(0);
  final Set<Thing> kept = new HashSet<>(0);

  Moment(Frame frame, Heap heap) {
    this.frame = frame;
    this.heap = heap;
  }

  /** The frame before the instruction. */
  public Frame frame() {
    return frame;
  }

  public Heap heap() {
    return heap;
  }

  /** What it pushes, if it loads, makes or is handed a value of one slot. */
  public @Nullable Value result() {
    return result;
  }

  /** The one store whose value it loads, or {@link Fields#SEVERAL_STORES}. */
  public int store() {
    return store;
  }

  /** Whether it may end the call, by a return or a throw. */
  public boolean isExit() {
    return exit;
  }

  /** Where control goes if nothing is thrown. */
  public SortedSet<Integer> next() {
    return next;
  }

  /** Where control may go in any way. */
  public Set<Integer> successors() {
    return Sets.union(next, handlers);
  }

  /** The targets of a call that are known. */
  public SortedSet<Unit> targets() {
    return targets;
  }

  public boolean runsUnknownCode() {
    return runsUnknownCode;
  }

  /** Whether it may write an object that unseen code can reach. */
  public boolean writesOutside() {
    return writesOutside;
  }

  public int touches(Fate fate) {
    return touches.getOrDefault(fate, 0);
  }

  /** The routes by which some objects leave here. */
  public int routes(Fate fate) {
    return routes.getOrDefault(fate, 0);
  }

  /** Whether it may leave a new reference to a local thing anywhere. */
  public boolean keeps(Thing thing) {
    return kept.contains(thing);
  }
}
