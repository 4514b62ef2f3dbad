package dev.moat.program.edit.compare;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Walks a class file and a body in step, along every edge of the class file, and pairs their
 * operations. The body may have more operations, and several copies of one.
 */
final class OperationPairing {
  private final OperationGraph file;
  private final OperationGraph body;
  private final SortedMap<Integer, Integer> originals = new TreeMap<>();
  private final Set<Point> seen = new HashSet<>();
  private final Deque<Point> pending = new ArrayDeque<>();
  private boolean skipped;
  private @Nullable Missing missing;

  /** Something that an instruction of the class file has and the body has not. */
  record Missing(int at, String what) {}

  private record Point(int inFile, int inBody) {}

  OperationPairing(OperationGraph file, OperationGraph body) {
    this.file = file;
    this.body = body;
    reach(0, 0);
    while (missing == null && !pending.isEmpty()) {
      advance(pending.remove());
    }
  }

  /** For operations of the body, those of the class file that they stand for. */
  SortedMap<Integer, Integer> originals() {
    return originals;
  }

  /** Whether the walk passed over an operation of the body. */
  boolean skipped() {
    return skipped;
  }

  /** What ended the walk early, if anything did. */
  @Nullable Missing missing() {
    return missing;
  }

  private void reach(int inFile, int inBody) {
    Point point = new Point(inFile, inBody);
    if (seen.add(point)) {
      pending.add(point);
    }
  }

  private void advance(Point from) {
    List<Integer> way = wayToOperation(file, from.inFile());
    int operation = way.get(way.size() - 1);
    String name = file.name(operation);
    List<Integer> passed = new ArrayList<>();
    List<Integer> copies = name == null ? List.of() : search(from.inBody(), name, passed);
    if (name != null && copies.isEmpty()) {
      missing = new Missing(operation, "the " + name);
    }
    for (int copy : copies) {
      if (originals.computeIfAbsent(copy, key -> operation) != operation) {
        missing = new Missing(operation, "the " + name);
        return;
      }
      for (int i = 0; i < file.successors(operation).size(); i++) {
        reach(file.successors(operation).get(i), body.successors(copy).get(i));
      }
      followHandlers(operation, List.of(copy));
    }
    // A cast or a division may throw too, and may have moved into the statement that uses it.
    passed.addAll(name == null ? wayToOperation(body, from.inBody()) : copies);
    way.stream().filter(at -> file.name(at) == null).forEach(at -> followHandlers(at, passed));
  }

  /** The instructions up to the next operation, or around a loop that has none. */
  private static List<Integer> wayToOperation(OperationGraph graph, int start) {
    List<Integer> way = new ArrayList<>();
    BitSet passed = new BitSet();
    for (int at = start; !passed.get(at); at = graph.successors(at).get(0)) {
      passed.set(at);
      way.add(at);
      if (graph.name(at) != null) {
        break;
      }
    }
    return way;
  }

  /** The first operation of a name on each path of the body. */
  private List<Integer> search(int start, String name, List<Integer> passed) {
    List<Integer> found = new ArrayList<>();
    BitSet visited = new BitSet();
    Deque<Integer> open = new ArrayDeque<>(List.of(start));
    while (!open.isEmpty()) {
      int at = open.remove();
      if (visited.get(at)) {
        continue;
      }
      visited.set(at);
      if (name.equals(body.name(at))) {
        found.add(at);
      } else {
        skipped |= body.name(at) != null;
        passed.add(at);
        open.addAll(body.successors(at));
      }
    }
    return found;
  }

  private void followHandlers(int thrower, List<Integer> counterparts) {
    for (Map.Entry<String, Integer> handler : file.handlers(thrower).entrySet()) {
      List<Integer> starts =
          counterparts.stream()
              .filter(at -> body.handlers(at).containsKey(handler.getKey()))
              .map(at -> requireNonNull(body.handlers(at).get(handler.getKey())))
              .toList();
      if (!starts.isEmpty()) {
        reach(handler.getValue(), starts.get(0));
      } else if (missing == null) {
        missing =
            new Missing(
                thrower, "the edge to the handler of " + handler.getKey().replace('/', '.'));
      }
    }
  }
}
