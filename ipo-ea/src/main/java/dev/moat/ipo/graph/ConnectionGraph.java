package dev.moat.ipo.graph;

import dev.moat.program.Hierarchy;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Propagates nodes through points-to sets, by their {@link Constraint}s, until nothing changes. It
 * serves two invariants:
 *
 * <ol>
 *   <li>Whatever is stored in an escaped node escapes too, by the same routes: {@link StoreRule}.
 *   <li>A load from a node that other code can reach also yields a node for what that code may have
 *       stored: a global one if the holder has escaped, and otherwise a phantom: {@link LoadRule}.
 * </ol>
 *
 * <p>So a global node may stand for any escaped object, and a fresh node that is neither escaped
 * nor reachable from a phantom, the result or an exception stays in the frame.
 */
public final class ConnectionGraph {
  private final BiFunction<String, String, Hierarchy.Fit> fit;
  private final BiPredicate<String, String> mayFit;
  private final ArrayList<Node> nodes = new ArrayList<>();
  private final Map<String, Node> constants = new HashMap<>();
  private final Map<String, Node> emptyArrays = new HashMap<>();
  private final ArrayDeque<PointsToSet> grown = new ArrayDeque<>();
  private final ArrayDeque<Node> changed = new ArrayDeque<>();
  private final StoreRule stores = new StoreRule(this);
  private final LoadRule loads = new LoadRule(this);
  private long budget;

  /**
   * Makes a graph with only the global nodes.
   *
   * @param fit whether an exact class is a subtype of a type
   * @param budget how often a constraint may be applied to a node before {@link OverBudget} is
   *     thrown
   */
  public ConnectionGraph(BiFunction<String, String, Hierarchy.Fit> fit, long budget) {
    this.fit = fit;
    this.mayFit = (exact, type) -> fit.apply(exact, type) != Hierarchy.Fit.NO;
    this.budget = budget;
    for (EscapeRoute route : EscapeRoute.GLOBAL) {
      newNode(Node.Kind.GLOBAL, null).routes = route.bit();
    }
  }

  public List<Node> nodes() {
    return nodes;
  }

  public Node newNode(Node.Kind kind, @Nullable String type) {
    Node node = new Node(nodes.size(), kind, type);
    node.routes = node.isShared() ? EscapeRoute.STATIC.bit() : 0;
    nodes.add(node);
    return node;
  }

  public Node global(EscapeRoute route) {
    return nodes.get(route.ordinal());
  }

  public Node constant(String exactClass) {
    return one(constants, Node.Kind.CONSTANT, exactClass);
  }

  public Node emptyArray(String declaredType) {
    return one(emptyArrays, Node.Kind.EMPTY_ARRAY, declaredType);
  }

  private Node one(Map<String, Node> known, Node.Kind kind, String type) {
    Node node = known.get(type);
    if (node == null) {
      node = newNode(kind, type);
      known.put(type, node);
    }
    return node;
  }

  /** A shared object of a declared type. Strings are common enough to be worth their class. */
  public Node shared(EscapeRoute route, @Nullable String declaredType) {
    return Types.STRING.equals(declaredType) ? constant(Types.STRING) : global(route);
  }

  public void add(@Nullable PointsToSet to, Node node) {
    if (to != null && to.add(node) && to.size == to.done + 1) {
      grown.add(to);
    }
  }

  public void copy(@Nullable PointsToSet from, @Nullable PointsToSet to, @Nullable Cause cause) {
    if (to != null) {
      constrain(from, new Constraint.Copy(to, cause));
    }
  }

  public void constrain(@Nullable PointsToSet value, Constraint constraint) {
    if (value != null) {
      value.attach(constraint);
      apply(constraint, value, 0, value.done);
    }
  }

  public void escape(Node node, int routes) {
    if (!node.isShared() && (routes & ~node.routes) != 0) {
      node.routes |= routes;
      changed.add(node);
    }
  }

  void addEffects(Node node, int effects) {
    int added = effects & ~node.effects;
    if (added != 0 && !node.escapes()) {
      node.effects |= added;
      if (ObjectEffect.forContents(added) != 0) {
        changed.add(node);
      }
    }
  }

  /** Lets code that is not known yet reach a node. */
  public void expose(Node node) {
    expose(node, node);
  }

  void expose(Node node, Node root) {
    if (!node.exposed && !node.escapes()) {
      node.exposed = true;
      node.root = root;
      changed.add(node);
    }
  }

  /** Applies every constraint to every node, until nothing is left to do. */
  public void propagate() {
    while (!grown.isEmpty() || !changed.isEmpty()) {
      // Escapes go first: a holder that is known to escape needs no phantoms.
      if (!changed.isEmpty()) {
        revisit(changed.remove());
      } else {
        spread(grown.remove());
      }
    }
  }

  private void spread(PointsToSet value) {
    int from = value.done;
    int to = value.size;
    value.done = to;
    if (value instanceof FieldCell cell) {
      for (int i = from; i < to; i++) {
        stores.passOn(cell.holder(), value.nodes[i]);
      }
    }
    for (int i = 0, count = value.constraintCount; i < count; i++) {
      apply(value.constraints[i], value, from, to);
    }
  }

  /** Applies a constraint to a range of the nodes of a value. */
  private void apply(Constraint constraint, PointsToSet value, int from, int to) {
    long[] members = value.members;
    if (members != null
        && to - from > members.length
        && constraint instanceof Constraint.Copy copy) {
      copyAll(members, copy.to());
    } else {
      for (int i = from; i < to; i++) {
        apply(constraint, value.nodes[i]);
      }
    }
  }

  /** In a dense graph most copies bring nothing new, which a few words can tell. */
  private void copyAll(long[] members, PointsToSet to) {
    for (int word = 0; word < members.length; word++) {
      spend();
      long known = to.members != null && word < to.members.length ? to.members[word] : 0;
      for (long rest = members[word] & ~known; rest != 0; rest &= rest - 1) {
        spend();
        add(to, nodes.get(word * Long.SIZE + Long.numberOfTrailingZeros(rest)));
      }
    }
  }

  private void spend() {
    if (--budget < 0) {
      throw new OverBudget();
    }
  }

  /**
   * Applies the rules for fields again, to a node that has escaped or been exposed, or has gained
   * effects.
   */
  private void revisit(Node holder) {
    for (int i = 0; i < holder.cells.size(); i++) {
      FieldCell cell = holder.cells.get(i);
      for (int k = 0; k < cell.size; k++) {
        stores.passOn(holder, cell.nodes[k]);
      }
      if (cell.initial != null) {
        stores.passOn(holder, cell.initial);
      }
      for (int k = 0; k < cell.readers.size(); k++) {
        loads.readForeign(cell, cell.readers.get(k));
      }
    }
  }

  private void apply(Constraint constraint, Node node) {
    spend();
    if (constraint instanceof Constraint.Copy copy) {
      add(copy.to(), node);
    } else if (constraint instanceof Constraint.Load load) {
      loads.apply(load, node);
    } else if (constraint instanceof Constraint.Store store) {
      stores.apply(store, node);
    } else if (constraint instanceof Constraint.Filter filter) {
      filter(filter, node);
    } else if (constraint instanceof Constraint.Escape escape) {
      escape(node, escape.routes());
    } else if (constraint instanceof Constraint.Effects effects) {
      addEffects(node, effects.effects());
    } else if (constraint instanceof Constraint.Dispatch dispatch) {
      dispatch.listener().accept(node);
    } else {
      expose(node);
    }
  }

  private void filter(Constraint.Filter filter, Node node) {
    String exact = node.exactClass();
    Hierarchy.Fit fits = exact == null ? Hierarchy.Fit.MAYBE : fit.apply(exact, filter.type());
    if (fits != Hierarchy.Fit.NO) {
      boolean global = node.kind() == Node.Kind.GLOBAL;
      add(filter.matching(), global ? shared(EscapeRoute.first(node.routes), filter.type()) : node);
    }
    if (fits != Hierarchy.Fit.YES) {
      add(filter.rest(), node);
    }
  }

  boolean hasField(Node node, FieldRef field) {
    String type = node.type();
    return type == null
        || (node.kind() != Node.Kind.EMPTY_ARRAY
            && field.mayBelongTo(type, !node.isPhantom() || type.equals(Types.STRING), mayFit));
  }
}
