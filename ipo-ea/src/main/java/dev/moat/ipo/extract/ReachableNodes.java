package dev.moat.ipo.extract;

import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Walks a solved graph along its fields. */
final class ReachableNodes {
  private ReachableNodes() {}

  /**
   * The nodes of some values and all that is stored in them. With {@code throughLoads}, also what
   * other code had left in their fields.
   */
  static BitSet from(List<? extends PointsToSet> starts, boolean throughLoads) {
    BitSet seen = new BitSet();
    ArrayList<Node> found = new ArrayList<>();
    for (PointsToSet start : starts) {
      collect(start, seen, found);
    }
    for (int i = 0; i < found.size(); i++) {
      for (FieldCell cell : found.get(i).cells()) {
        collect(cell, seen, found);
        if (throughLoads && cell.initial() != null) {
          collect(cell.initial(), seen, found);
        }
      }
    }
    return seen;
  }

  private static void collect(PointsToSet value, BitSet seen, List<Node> found) {
    for (int i = 0; i < value.size(); i++) {
      collect(value.node(i), seen, found);
    }
  }

  private static void collect(Node node, BitSet seen, List<Node> found) {
    if (!seen.get(node.id())) {
      seen.set(node.id());
      found.add(node);
    }
  }
}
