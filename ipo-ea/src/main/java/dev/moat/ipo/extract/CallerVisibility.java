package dev.moat.ipo.extract;

import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.VirtualCall;
import dev.moat.program.flow.ObjectEffect;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The part of a solved graph that a caller can see and needs to know.
 *
 * <p>A node is <em>live</em> if a caller can reach it. An escaped node has no edges worth keeping,
 * since all that it holds has escaped as well. Of the live phantoms, only those that something
 * happens to are <em>kept</em>.
 */
final class CallerVisibility {
  private final Solver solver;
  private final BitSet live = new BitSet();
  private final Deque<Node> unvisited = new ArrayDeque<>();
  private final List<VirtualCall> calls = new ArrayList<>();

  /** The nodes that are stored, stored into, passed, or loaded from to some purpose. */
  private final BitSet connected = new BitSet();

  private final BitSet kept = new BitSet();

  /** Fresh objects that leave only as exceptions and hold nothing of the caller's. */
  private final BitSet dropped = new BitSet();

  CallerVisibility(Solver solver) {
    this.solver = solver;
    for (Node parameter : solver.parameters()) {
      reach(parameter);
    }
    reachFresh(solver.returned());
    reachCalls();
    reachThrown();
    findKept();
  }

  /** The pending calls that may really happen. */
  List<VirtualCall> calls() {
    return calls;
  }

  /** Whether the node gets a place in the summary. */
  boolean isKept(Node node) {
    return kept.get(node.id());
  }

  boolean isConnected(Node node) {
    return connected.get(node.id());
  }

  boolean isDropped(Node node) {
    return dropped.get(node.id());
  }

  /** Whether the summary shows the node where it is a value, if only as a global one. */
  boolean isShown(Node node) {
    return node.isPhantom() ? live.get(node.id()) : node.escapes() || live.get(node.id());
  }

  /** The effects on a node. Those on loaded nodes that are not kept count as deep effects on it. */
  int effects(Node node) {
    if (node.escapes()) {
      return 0;
    }
    int effects = node.isPhantom() ? node.effects() : node.effects() & ~ObjectEffect.ALL;
    if (node.cells().isEmpty()) {
      return effects;
    }
    BitSet seen = new BitSet();
    Deque<Node> holders = new ArrayDeque<>(List.of(node));
    while (!holders.isEmpty()) {
      for (FieldCell cell : holders.remove().cells()) {
        Node loaded = cell.initial();
        if (loaded != null && !loaded.escapes() && !isKept(loaded) && !seen.get(loaded.id())) {
          seen.set(loaded.id());
          holders.add(loaded);
          effects |= ObjectEffect.forHolder(loaded.effects());
        }
      }
    }
    return effects;
  }

  private void reach(@Nullable Node node) {
    if (node != null && !live.get(node.id())) {
      live.set(node.id());
      unvisited.add(node);
    }
  }

  /** A phantom is live only if its source is, wherever else it turns up. */
  private void reachFresh(@Nullable Iterable<Node> nodes) {
    if (nodes != null) {
      for (Node node : nodes) {
        if (!node.isPhantom() && !node.escapes()) {
          reach(node);
        }
      }
    }
  }

  private void visitAll() {
    while (!unvisited.isEmpty()) {
      Node node = unvisited.remove();
      if (!node.escapes()) {
        for (FieldCell cell : node.cells()) {
          reachFresh(cell);
          reach(cell.initial());
        }
      }
    }
  }

  private void reachCalls() {
    List<VirtualCall> all = solver.calls().pending();
    BitSet chosen = new BitSet();
    for (int before = -1; before != chosen.cardinality(); ) {
      before = chosen.cardinality();
      visitAll();
      for (int i = chosen.nextClearBit(0); i < all.size(); i = chosen.nextClearBit(i + 1)) {
        VirtualCall call = all.get(i);
        if (mayHappen(call)) {
          chosen.set(i);
          reachFresh(call.waiting());
          for (int argument = 1; argument < call.arguments().length; argument++) {
            reachFresh(call.arguments()[argument]);
          }
          reach(call.resultNode());
          call.thrownNodes().forEach(this::reach);
          visitAll();
        }
      }
    }
    chosen.stream().forEach(i -> calls.add(all.get(i)));
  }

  private boolean mayHappen(VirtualCall call) {
    for (Node receiver : call.waiting()) {
      if (!receiver.isPhantom() || live.get(receiver.id())) {
        return true;
      }
    }
    return false;
  }

  private void reachThrown() {
    for (Node exception : solver.thrown()) {
      if (exception.isPhantom() || exception.escapes() || live.get(exception.id())) {
        continue;
      }
      BitSet held = new BitSet();
      if (holdsLive(exception, held)) {
        reach(exception);
        visitAll();
      } else {
        dropped.or(held);
      }
    }
  }

  private boolean holdsLive(Node exception, BitSet held) {
    Deque<Node> pending = new ArrayDeque<>(List.of(exception));
    held.set(exception.id());
    while (!pending.isEmpty()) {
      for (FieldCell cell : pending.remove().cells()) {
        for (Node content : cell) {
          if (content.escapes() || held.get(content.id())) {
            continue;
          }
          if (live.get(content.id())) {
            return true;
          }
          held.set(content.id());
          pending.add(content);
        }
      }
    }
    return false;
  }

  private void findKept() {
    List<Node> holders = new ArrayList<>();
    for (int id = live.nextSetBit(0); id >= 0; id = live.nextSetBit(id + 1)) {
      Node node = solver.graph().nodes().get(id);
      if (!node.isPhantom()
          || node.escapes()
          || (node.kind() != Node.Kind.LOADED && effects(node) != 0)) {
        kept.set(id);
      }
      if (!node.escapes()) {
        holders.add(node);
        for (FieldCell cell : node.cells()) {
          if (keep(cell, connected)) {
            connected.set(id);
          }
        }
      }
    }
    keep(solver.returned(), kept);
    for (Node exception : solver.thrown()) {
      if (!exception.isShared()) {
        keep(List.of(exception), kept);
      }
    }
    for (VirtualCall call : calls) {
      keep(call.waiting(), connected);
      for (int argument = 1; argument < call.arguments().length; argument++) {
        keep(call.arguments()[argument], connected);
      }
    }
    kept.or(connected);
    keepBases(holders);
  }

  /**
   * Marks the nodes of a set that need a node of the summary. True if the summary shows any of
   * them.
   */
  private boolean keep(@Nullable Iterable<Node> nodes, BitSet marks) {
    boolean any = false;
    if (nodes != null) {
      for (Node node : nodes) {
        if (isShown(node)) {
          any = true;
          if (!becomesGlobal(node)) {
            marks.set(node.id());
          }
        }
      }
    }
    return any;
  }

  /** As a value, an escaped node is as good as a global one. A parameter stays, for its routes. */
  static boolean becomesGlobal(Node node) {
    return switch (node.kind()) {
      case GLOBAL -> true;
      case CONSTANT, EMPTY_ARRAY, PARAMETER -> false;
      case FRESH, LOADED, OUTPUT -> node.escapes();
    };
  }

  private void keepBases(List<Node> holders) {
    boolean changed = true;
    while (changed) {
      changed = false;
      for (int i = holders.size() - 1; i >= 0; i--) {
        Node holder = holders.get(i);
        for (FieldCell cell : holder.cells()) {
          Node loaded = cell.initial();
          if (loaded != null && kept.get(loaded.id()) && !connected.get(holder.id())) {
            connected.set(holder.id());
            kept.set(holder.id());
            changed = true;
          }
        }
      }
    }
  }
}
