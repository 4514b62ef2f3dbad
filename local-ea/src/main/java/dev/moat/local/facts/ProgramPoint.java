package dev.moat.local.facts;

import com.google.common.collect.Sets;
import dev.moat.callgraph.MethodContext;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.AddressNeed;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectFields;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The abstract state before one reachable instruction, and the effects of that instruction. Nobody
 * but its {@link PointRecorder} may change it.
 */
public final class ProgramPoint {
  AbstractFrame frame;
  AbstractHeap heap;
  @Nullable AbstractValue result;
  int store = ObjectFields.SEVERAL_STORES;
  boolean exit;
  boolean runsUnknownCode;
  boolean writesOutside;
  final SortedSet<Integer> next = new TreeSet<>();
  final SortedSet<Integer> handlers = new TreeSet<>();
  final SortedSet<MethodContext> targets = new TreeSet<>();
  final Map<EscapeState, Integer> effects = new HashMap<>(0);
  final Map<EscapeState, Integer> routes = new HashMap<>(0);
  final Map<EscapeState, Set<AddressNeed>> addressed = new HashMap<>(0);
  final Set<EscapeState> surelyLeaving = new HashSet<>(0);
  final Set<AbstractObject> kept = new HashSet<>(0);

  ProgramPoint(AbstractFrame frame, AbstractHeap heap) {
    this.frame = frame;
    this.heap = heap;
  }

  /** The frame before the instruction. */
  public AbstractFrame frame() {
    return frame;
  }

  public AbstractHeap heap() {
    return heap;
  }

  /**
   * The value that it pushes, if it is a load, an allocation or a call and the value takes one
   * slot.
   */
  public @Nullable AbstractValue result() {
    return result;
  }

  /** The one store whose value it loads, or {@link ObjectFields#SEVERAL_STORES}. */
  public int store() {
    return store;
  }

  /** Whether it may end the call, by a return or a throw. */
  boolean isExit() {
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
  public SortedSet<MethodContext> targets() {
    return targets;
  }

  public boolean runsUnknownCode() {
    return runsUnknownCode;
  }

  /** Whether it may write an object that unseen code can reach. */
  public boolean writesOutside() {
    return writesOutside;
  }

  public int effects(EscapeState escape) {
    return effects.getOrDefault(escape, 0);
  }

  /** The routes by which some objects leave here. */
  public int routes(EscapeState escape) {
    return routes.getOrDefault(escape, 0);
  }

  /** Whether a new reference to a local object may remain after it: stored, returned or thrown. */
  public boolean keeps(AbstractObject object) {
    return kept.contains(object);
  }
}
