package dev.moat.ipo.extract;

import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.symbol.FieldRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Names the fields that a caller can reach after the call, each by a shortest path to it. */
final class AccessPaths {
  private final Map<Node, String> paths = new LinkedHashMap<>();
  private final Deque<Node> pending = new ArrayDeque<>();

  AccessPaths(Solver solver) {
    for (int position = 0; position < solver.parameters().length; position++) {
      name(solver.parameters()[position], solver.body().member().parameterName(position));
    }
    solver.returned().forEach(node -> name(node.isPhantom() ? null : node, "result"));
    solver.thrown().forEach(node -> name(node.isPhantom() ? null : node, "exception"));
    while (!pending.isEmpty()) {
      for (FieldCell cell : pending.remove().cells()) {
        String path = pathTo(cell);
        name(cell.initial(), path);
        cell.forEach(node -> name(node.isPhantom() ? null : node, path));
      }
    }
  }

  /** The fields in which a node is stored, sorted. */
  List<String> holding(Node node) {
    SortedSet<String> holding = new TreeSet<>();
    for (Node holder : paths.keySet()) {
      for (FieldCell cell : holder.cells()) {
        if (cell.contains(node)) {
          holding.add(pathTo(cell));
        }
      }
    }
    return List.copyOf(holding);
  }

  private void name(@Nullable Node node, String path) {
    if (node != null && paths.putIfAbsent(node, path) == null) {
      pending.add(node);
    }
  }

  private String pathTo(FieldCell cell) {
    return paths.get(cell.holder())
        + (cell.field().equals(FieldRef.ELEMENT) ? "" : ".")
        + cell.field().name();
  }
}
