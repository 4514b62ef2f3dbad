package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import com.google.common.collect.Sets;
import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.Engine;
import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.graph.OverBudget;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.Tier;
import dev.moat.program.Hierarchy;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The objects that the values of one body may be, read off the connection graph of the bottom-up
 * pass. That is solved only if a value is no plain parameter. Not thread-safe.
 */
final class BodyObjects {
  /**
   * A set of objects.
   *
   * @param exact those whose class is known: made during the call, or constants
   * @param foreign the rest
   */
  record Pointees(Set<Node> exact, ObjectPaths foreign) {
    static final Pointees NONE = new Pointees(Set.of(), ObjectPaths.NONE);
    static final Pointees SHARED = new Pointees(Set.of(), ObjectPaths.SHARED);

    Pointees union(Pointees other) {
      return new Pointees(Set.copyOf(Sets.union(exact, other.exact)), foreign.union(other.foreign));
    }

    /** Those that a caller can see an effect on. An array without elements can only be locked. */
    ObjectPaths seenByCaller(boolean evenEmpty) {
      return exact.stream()
              .anyMatch(
                  node -> node.isShared() && (evenEmpty || node.kind() != Node.Kind.EMPTY_ARRAY))
          ? foreign.union(ObjectPaths.SHARED)
          : foreign;
    }
  }

  private final Engine engine;
  private final FieldKinds fields;
  private final LinkedBody body;
  private final Map<Integer, Step> loads = new HashMap<>();
  private final Map<Node, ObjectPaths> names = new HashMap<>();
  private final Supplier<Optional<Solver>> solver = Suppliers.memoize(this::solve);

  BodyObjects(Engine engine, FieldKinds fields, LinkedBody body) {
    this.engine = engine;
    this.fields = fields;
    this.body = body;
    for (Step step : body.flow().steps()) {
      if (step instanceof Step.Load || step instanceof Step.LoadStatic) {
        loads.put(((Step.Definition) step).target(), step);
      }
    }
  }

  /** Whether a value is an array that nobody writes once its class is initialised. */
  boolean isConstantArray(int value) {
    return loads.get(value) instanceof Step.LoadStatic load
        && fields.holdsConstantArray(load.field());
  }

  Pointees of(int value) {
    Step load = loads.get(value);
    // Nobody changes the text of a string, so it does not count as memory.
    if (value == Step.NONE
        || (load instanceof Step.Load text && text.field().equals(FieldRef.STRING_BYTES))) {
      return Pointees.NONE;
    }
    if (value < body.member().parameterTypes().length) {
      return new Pointees(Set.of(), ObjectPaths.of(value));
    }
    if (load instanceof Step.LoadStatic own && isBeingInitialised(own.field())) {
      return body.flow().steps().stream()
          .flatMap(
              step ->
                  step instanceof Step.StoreStatic store
                          && store.field().name().equals(own.field().name())
                      ? Stream.of(solved(store.value()))
                      : Stream.empty())
          .reduce(Pointees::union)
          .orElse(Pointees.SHARED);
    }
    return solved(value);
  }

  /** A class initialiser reads back from a constant of its class what it has put there itself. */
  private boolean isBeingInitialised(FieldRef field) {
    MethodRef method = body.context().method();
    return method.name().equals("<clinit>")
        && field.owner().equals(method.owner())
        && fields.isConstant(field);
  }

  private Pointees solved(int value) {
    return solver.get().map(graph -> of(graph.values().get(value))).orElse(Pointees.SHARED);
  }

  private Pointees of(Iterable<Node> nodes) {
    Set<Node> exact = new HashSet<>();
    ObjectPaths foreign = ObjectPaths.NONE;
    for (Node node : nodes) {
      if (node.exactClass() != null) {
        exact.add(node);
      } else {
        foreign = foreign.union(names.getOrDefault(node, ObjectPaths.SHARED));
      }
    }
    return new Pointees(exact, foreign);
  }

  /** The objects of this body that a callee means by some paths. */
  Pointees find(ObjectPaths meant, IntFunction<Pointees> arguments) {
    Pointees found = meant.shared() ? Pointees.SHARED : Pointees.NONE;
    for (Map.Entry<ObjectPaths.End, Set<FieldRef>> path : meant.paths().entrySet()) {
      Pointees start = arguments.apply(path.getKey().parameter());
      FieldRef last = path.getKey().last();
      found = found.union(last == null ? start : follow(start, path.getValue(), last));
    }
    return found;
  }

  /** A path that enters an object which a caller can reach is left for that caller to finish. */
  private Pointees follow(Pointees start, Set<FieldRef> via, FieldRef last) {
    ObjectPaths entered = start.foreign();
    List<Node> ends = new ArrayList<>();
    Set<Node> seen = new HashSet<>(start.exact());
    Deque<Node> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      Node holder = pending.remove();
      if (!mayHave(holder, last) && via.stream().noneMatch(field -> mayHave(holder, field))) {
        continue;
      }
      if (holder.isPhantom()) {
        entered = entered.union(names.getOrDefault(holder, ObjectPaths.SHARED));
        continue;
      }
      entered =
          entered.union(
              holder.escapes() ? ObjectPaths.SHARED : names.getOrDefault(holder, ObjectPaths.NONE));
      for (FieldCell cell : holder.cells()) {
        for (Node content : cell) {
          if (cell.field().equals(last)) {
            ends.add(content);
          }
          if (via.contains(cell.field()) && seen.add(content)) {
            pending.add(content);
          }
        }
      }
    }
    return of(ends).union(new Pointees(Set.of(), entered.then(via, last)));
  }

  private boolean mayHave(Node holder, FieldRef field) {
    String exact = holder.exactClass();
    return exact == null
        || (holder.kind() != Node.Kind.EMPTY_ARRAY
            && field.mayBelongTo(
                exact,
                true,
                (type, owner) ->
                    engine.program().hierarchy().fit(type, owner) != Hierarchy.Fit.NO));
  }

  private Optional<Solver> solve() {
    try {
      Solver solved = Solver.solve(body, engine.facts(engine.typing(body)), Tier.FINAL, null);
      nameNodes(solved);
      return Optional.of(solved);
    } catch (OverBudget e) {
      return Optional.empty();
    }
  }

  /**
   * Names each phantom, and each fresh node that is stored in one, by the paths that lead to it.
   */
  private void nameNodes(Solver solved) {
    Deque<Node> grown = new ArrayDeque<>();
    for (int position = 0; position < solved.parameters().length; position++) {
      name(solved.parameters()[position], ObjectPaths.of(position), grown);
    }
    while (!grown.isEmpty()) {
      Node holder = grown.remove();
      for (FieldCell cell : holder.cells()) {
        ObjectPaths inside = requireNonNull(names.get(holder)).then(Set.of(), cell.field());
        name(cell.initial(), inside, grown);
        for (Node content : cell) {
          name(content.kind() == Node.Kind.FRESH ? content : null, inside, grown);
        }
      }
    }
  }

  private void name(@Nullable Node node, ObjectPaths more, Deque<Node> grown) {
    ObjectPaths before = node == null ? null : names.get(node);
    if (node != null && !names.merge(node, more, ObjectPaths::union).equals(before)) {
      grown.add(node);
    }
  }
}
