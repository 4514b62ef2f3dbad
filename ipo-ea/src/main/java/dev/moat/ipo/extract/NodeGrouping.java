package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.PointsToSet;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.VirtualCall;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Decides which kept nodes share a node of the summary. Any grouping of phantoms, or of fresh nodes
 * of one class, is sound.
 *
 * <p>The fine grouping joins only nodes that a caller could not tell apart. The coarse one names
 * each node from a finite vocabulary, so that it is smaller, and so that the summaries of recursive
 * methods stop growing.
 */
final class NodeGrouping {
  private final Solver solver;
  private final CallerVisibility visibility;
  private final List<List<Node>> groups;
  private final int[] indexes;

  NodeGrouping(Solver solver, CallerVisibility visibility, boolean coarse) {
    this.solver = solver;
    this.visibility = visibility;
    this.groups = coarse ? byName() : byRole();
    this.indexes = new int[solver.graph().nodes().size()];
    for (int group = 0; group < groups.size(); group++) {
      for (Node node : groups.get(group)) {
        indexes[node.id()] = Summary.FIRST_NODE + group;
      }
    }
  }

  List<List<Node>> groups() {
    return groups;
  }

  /** The summary's index for a kept node. */
  int indexOf(Node node) {
    return indexes[node.id()];
  }

  private List<List<Node>> byRole() {
    long[] places = placesOfLeaves();
    Map<Object, List<Node>> groups = new LinkedHashMap<>();
    for (Node node : solver.graph().nodes()) {
      if (visibility.isKept(node)) {
        Object key = node;
        if (isDeadEnd(node)) {
          key = exits(node);
        } else if (node.kind() == Node.Kind.FRESH && node.cells().isEmpty()) {
          key = List.of(requireNonNull(node.type()), places[node.id()], exits(node));
        }
        groups.computeIfAbsent(key, absent -> new ArrayList<>(1)).add(node);
      }
    }
    return new ArrayList<>(groups.values());
  }

  /** For each node, a hash of the fields that hold it and the calls that receive it. */
  private long[] placesOfLeaves() {
    long[] places = new long[solver.graph().nodes().size()];
    List<@Nullable PointsToSet> containers = new ArrayList<>();
    for (Node holder : solver.graph().nodes()) {
      if (visibility.isKept(holder) && !holder.escapes()) {
        containers.addAll(holder.cells());
      }
    }
    visibility.calls().forEach(call -> containers.addAll(Arrays.asList(call.arguments())));
    for (int i = 0; i < containers.size(); i++) {
      PointsToSet container = containers.get(i);
      if (container != null) {
        for (Node node : container) {
          places[node.id()] = places[node.id()] * 1_000_003 + i + 1;
        }
      }
    }
    return places;
  }

  private List<List<Node>> byName() {
    Map<Node, String> results = new HashMap<>();
    for (VirtualCall call : solver.calls().pending()) {
      if (call.resultNode() != null) {
        results.put(call.resultNode(), call.method().name() + call.method().descriptor());
      }
    }
    SortedMap<String, List<Node>> groups = new TreeMap<>();
    for (Node node : solver.graph().nodes()) {
      if (visibility.isKept(node)) {
        String name = isDeadEnd(node) ? "end " + exits(node) : name(node, results);
        groups.computeIfAbsent(name, absent -> new ArrayList<>(1)).add(node);
      }
    }
    return new ArrayList<>(groups.values());
  }

  private String name(Node node, Map<Node, String> results) {
    return switch (node.kind()) {
      case PARAMETER -> "argument " + node.id();
      case OUTPUT -> "output " + results.getOrDefault(node, "");
      case LOADED ->
          "load "
              + (node.field() == null ? "" : node.field().name())
              + " of "
              + name(node.root(), results);
      default -> node.kind() + " " + node.type();
    };
  }

  /** Whether all that a caller learns of a phantom is the routes by which it escapes. */
  private boolean isDeadEnd(Node node) {
    return node.isPhantom() && node.kind() != Node.Kind.PARAMETER && !visibility.isConnected(node);
  }

  private int exits(Node node) {
    if (node.escapes()) {
      return node.routes();
    }
    return (solver.returned().contains(node) ? EscapeRoute.RETURN.bit() : 0)
        | (solver.thrown().contains(node) ? EscapeRoute.THROW.bit() : 0);
  }
}
