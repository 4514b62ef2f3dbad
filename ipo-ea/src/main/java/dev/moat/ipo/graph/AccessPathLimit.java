package dev.moat.ipo.graph;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the node for what other code left in a field. Short access paths from a root get a node
 * each. Longer ones are folded together (k-limiting), which is always sound and keeps the graph
 * finite:
 *
 * <pre>{@code
 * for (Node n = this.head; n != null; n = n.next) {}  // head, head.next, ..., and all the rest
 * }</pre>
 */
final class AccessPathLimit {
  private static final int MAX_DEPTH = 4;
  private static final int MAX_NODES_PER_ROOT = 24;

  /** A tree has many ways to each level, so few steps along link fields are told apart. */
  private static final int MAX_LINKS_PER_ANCHOR = 2;

  private static final FieldRef ANY_LINK = FieldRef.imaginary("*");

  /** Where a node lies below its root. */
  static final class Branch {
    /** The node where the chain of link fields that leads here starts. */
    final Node anchor;

    final int depth;
    final Map<FieldRef, Node> folded = new HashMap<>(0);
    int nodes;
    int links;

    Branch(Node anchor, int depth) {
      this.anchor = anchor;
      this.depth = depth;
    }
  }

  private final ConnectionGraph graph;

  AccessPathLimit(ConnectionGraph graph) {
    this.graph = graph;
  }

  Node initial(Node base, FieldRef field) {
    Branch root = branch(base.root);
    if (!base.isPhantom()) {
      return fold(base.root, field.isLink() ? ANY_LINK : field, MAX_DEPTH);
    }
    Branch from = branch(base);
    boolean room = from.depth < MAX_DEPTH && root.nodes < MAX_NODES_PER_ROOT;
    if (!field.isLink()) {
      return room ? create(base, field, null, from.depth + 1) : fold(base.root, field, MAX_DEPTH);
    }
    Branch anchor = branch(from.anchor);
    if (room && anchor.links < MAX_LINKS_PER_ANCHOR && !base.equals(anchor.folded.get(ANY_LINK))) {
      anchor.links++;
      return create(base, field, from.anchor, from.depth);
    }
    return fold(from.anchor, ANY_LINK, anchor.depth);
  }

  private Node fold(Node owner, FieldRef field, int depth) {
    Node anchor = field.equals(ANY_LINK) ? owner : null;
    return branch(owner).folded.computeIfAbsent(field, key -> create(owner, field, anchor, depth));
  }

  private Node create(Node parent, FieldRef field, @Nullable Node anchor, int depth) {
    Node node = graph.newNode(Node.Kind.LOADED, Objects.toString(field.type(), Types.OBJECT));
    node.root = parent.root;
    node.field = anchor == null ? field : null;
    node.branch = new Branch(anchor == null ? node : anchor, depth);
    branch(node.root).nodes++;
    return node;
  }

  private static Branch branch(Node node) {
    if (node.branch == null) {
      node.branch = new Branch(node, 0);
    }
    return node.branch;
  }
}
