package dev.moat.summaries;

import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A method's effect on references, reduced to what a caller can see.
 *
 * <p>Each node stands for a set of the caller's objects, and the rest says how those sets are found
 * and what happens to them. Applying a summary repeats its loads, stores and pending calls on the
 * caller's graph, so arguments that alias need no rule of their own.
 *
 * <p>Sets of nodes are bit masks. The lowest bits are the global nodes, one for each global {@link
 * EscapeRoute}; the listed nodes follow from {@link #FIRST_NODE}. Any method may throw a global
 * object, so no summary says so.
 *
 * @param unknown if not null, all arguments escape by this route, and the rest is empty
 */
public record Summary(
    List<Node> nodes,
    List<Edge> loads,
    List<Edge> stores,
    List<PendingCall> calls,
    long returned,
    long thrown,
    @Nullable EscapeRoute unknown) {
  public static final int FIRST_NODE = EscapeRoute.GLOBAL.size();
  public static final int MAX_NODES = Long.SIZE - FIRST_NODE;

  /** The summary of a method that does nothing, where the search for a fixed point starts. */
  public static final Summary EMPTY =
      new Summary(List.of(), List.of(), List.of(), List.of(), 0, 0, null);

  public static Summary unknown(EscapeRoute route) {
    return new Summary(List.of(), List.of(), List.of(), List.of(), 0, 0, route);
  }

  /** The node of a parameter; -1 if the method does nothing to it that a caller could see. */
  public int nodeOf(int parameter) {
    for (int i = 0; i < nodes.size(); i++) {
      if (nodes.get(i).kind() == Kind.PARAMETER && nodes.get(i).parameter() == parameter) {
        return i;
      }
    }
    return -1;
  }

  /**
   * Whether a node moves nowhere and gets no reference, whatever happens to what is loaded from it.
   */
  public boolean isOnlyRead(int index) {
    long node = 1L << (FIRST_NODE + index);
    long moved = returned | thrown;
    for (Edge store : stores) {
      moved |= store.values() | 1L << store.base();
    }
    for (PendingCall call : calls) {
      moved |= call.arguments().stream().reduce(0L, (some, more) -> some | more);
    }
    return nodes.get(index).routes() == 0 && (moved & node) == 0;
  }

  /** What a node stands for. */
  public enum Kind {
    /** An argument. */
    PARAMETER,
    /** Whatever the loads and pending calls that lead to it yield. */
    DERIVED,
    /** Objects made during the call. */
    FRESH,
    /** Shared objects of a known class. */
    CONSTANT,
    /** A shared array of length zero. */
    EMPTY_ARRAY
  }

  /**
   * A set of objects.
   *
   * @param parameter the position of an argument, counting the receiver
   * @param type the exact class of a fresh or constant object; otherwise empty
   * @param origins where fresh objects are made; none if a model makes them
   * @param routes the global routes by which they escape
   * @param effects the packed {@link ObjectEffect}s on those that do not escape
   */
  public record Node(
      Kind kind, int parameter, String type, List<Origin> origins, int routes, int effects) {
    private static final @Nullable Node[] PLAIN = new Node[1 << 12];

    /** A node with no type and no origins. Most are one of a few, which all summaries share. */
    public static Node plain(Kind kind, int parameter, int routes, int effects) {
      int slot =
          (((effects * 67 + routes) * 31 + parameter) * 2 + kind.ordinal()) & (PLAIN.length - 1);
      Node known = PLAIN[slot];
      if (known == null
          || known.kind != kind
          || known.parameter != parameter
          || known.routes != routes
          || known.effects != effects) {
        known = new Node(kind, parameter, "", List.of(), routes, effects);
        PLAIN[slot] = known;
      }
      return known;
    }
  }

  /** The field of one node is read into, or written with, a set of nodes. */
  public record Edge(int base, FieldRef field, long values) {}

  /**
   * A virtual call whose receiver only a caller can know.
   *
   * @param arguments the receiver first
   * @param catches where its exceptions go; the last entry takes them all
   * @param sources the instructions that it stands for, sorted; none unless type flow may know all
   */
  public record PendingCall(
      MethodRef method,
      List<Long> arguments,
      long result,
      List<Catch> catches,
      List<CallId> sources) {}

  /** The nodes that receive the exceptions of a type, unless an earlier entry takes them. */
  public record Catch(String type, long nodes) {}
}
