package dev.moat.ipo.graph;

import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The nodes that a value may point to, in the order of insertion, and the constraints on them. */
public sealed class PointsToSet implements Iterable<Node> permits FieldCell {
  private static final Node[] NO_NODES = {};
  private static final Constraint[] NO_CONSTRAINTS = {};

  /** Most values point to a node or two, for which a scan beats a bit set. */
  private static final int SCAN_LIMIT = 4;

  Node[] nodes = NO_NODES;
  int size;

  /** How many of the nodes every constraint has been applied to. */
  int done;

  Constraint[] constraints = NO_CONSTRAINTS;
  int constraintCount;

  /** The ids of the nodes as a bit set, once there are more than a few. */
  long @Nullable [] members;

  public PointsToSet() {}

  /** One of the nodes, in the order in which they came. */
  public Node node(int index) {
    return nodes[index];
  }

  public int size() {
    return size;
  }

  public List<Constraint> constraints() {
    return Arrays.asList(constraints).subList(0, constraintCount);
  }

  public boolean contains(Node node) {
    if (members != null) {
      int word = node.id() / Long.SIZE;
      return word < members.length && (members[word] & 1L << node.id()) != 0;
    }
    for (int i = 0; i < size; i++) {
      if (nodes[i].equals(node)) {
        return true;
      }
    }
    return false;
  }

  boolean add(Node node) {
    if (contains(node)) {
      return false;
    }
    if (size == nodes.length) {
      Node[] more = new Node[Math.max(2, size * 2)];
      System.arraycopy(nodes, 0, more, 0, size);
      nodes = more;
    }
    nodes[size++] = node;
    if (size > SCAN_LIMIT) {
      for (int i = members == null ? 0 : size - 1; i < size; i++) {
        mark(nodes[i].id());
      }
    }
    return true;
  }

  private void mark(int id) {
    int word = id / Long.SIZE;
    if (members == null || word >= members.length) {
      members = members == null ? new long[word + 1] : Arrays.copyOf(members, word + 1);
    }
    members[word] |= 1L << id;
  }

  void attach(Constraint constraint) {
    if (constraintCount == constraints.length) {
      Constraint[] more = new Constraint[Math.max(2, constraintCount * 2)];
      System.arraycopy(constraints, 0, more, 0, constraintCount);
      constraints = more;
    }
    constraints[constraintCount++] = constraint;
  }

  @Override
  public Iterator<Node> iterator() {
    return new Iterator<>() {
      private int next;

      @Override
      public boolean hasNext() {
        return next < size;
      }

      @Override
      public Node next() {
        return nodes[next++];
      }
    };
  }
}
