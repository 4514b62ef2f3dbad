package dev.moat.api;

import java.util.List;
import java.util.Set;

/**
 * Where the objects of one site may go, in a form to draw. It has the holders and calls on the
 * trace of each route, and up to four more holders and four more calls from the site's own method.
 * Of a run of calls it keeps the first and the last. It may have cycles.
 *
 * @param nodes the site's objects come first
 * @param traces what {@link Moat#explain(SiteVerdict)} gives
 * @param truncated whether the site's method has further holders or calls
 */
public record EscapeGraph(
    List<Node> nodes, List<Edge> edges, List<Trace> traces, boolean truncated) {
  /** What a node stands for. */
  public enum Kind {
    /** The objects of the site. */
    OBJECT,
    /** An object with a field that may point to what comes before. */
    HOLDER,
    /** A call that receives what comes before. */
    CALL,
    /** A way out. Its label is that of a {@link Route}. */
    EXIT
  }

  /**
   * An object, a call or a way out.
   *
   * @param label such as {@code new ArrayList}, {@code this} or {@code List.add}
   * @param position where it is made or happens; only the method, for a holder from outside
   */
  public record Node(Kind kind, String label, Position position) {}

  /**
   * A step between two nodes, by their indexes.
   *
   * @param label the fields, or the number of calls that are left out; may be empty
   * @param routes those whose trace takes this step
   */
  public record Edge(int from, int to, String label, Set<Route> routes) {}
}
