package dev.moat.ipo.extract;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.graph.FieldCell;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.CatchClause;
import dev.moat.ipo.solve.Solver;
import dev.moat.ipo.solve.VirtualCall;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Origin;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Reduces a solved graph to a summary of bounded size. Past a bound it first groups nodes more
 * coarsely, then forces pending calls to be resolved here, and only then lets some nodes escape by
 * {@code limit}.
 */
public final class SummaryExtraction {
  private static final int MAX_FINE_NODES = 32;
  private static final int MAX_CALLS = 16;
  private static final int MAX_ORIGINS = 8;
  private static final int MAX_ATTEMPTS = 12;
  private static final long GLOBAL_NODES = (1L << Summary.FIRST_NODE) - 1;

  private final Solver solver;
  private final CallerVisibility visibility;
  private final NodeGrouping grouping;
  private final boolean recursive;
  private final boolean coarse;
  private final SortedSet<Origin> lost = new TreeSet<>();

  /** A summary, and the nodes of the graph behind each of its own. */
  public record Result(SummaryResult solved, List<List<Node>> groups) {}

  private SummaryExtraction(
      Solver solver, CallerVisibility visibility, boolean recursive, boolean coarse) {
    this.recursive = recursive;
    this.solver = solver;
    this.visibility = visibility;
    this.coarse = coarse;
    this.grouping = new NodeGrouping(solver, visibility, coarse);
  }

  /** Summarises a solved graph, solving it further where it is too large. */
  public static Result summarise(Solver solver, boolean recursive) {
    for (int attempt = 0; attempt < MAX_ATTEMPTS; attempt++, solver.resume()) {
      CallerVisibility visibility = new CallerVisibility(solver);
      if (forcePointlessCalls(solver, visibility)) {
        continue;
      }
      SummaryExtraction extraction =
          new SummaryExtraction(solver, visibility, recursive, recursive);
      if (!recursive && !extraction.fits(MAX_FINE_NODES)) {
        extraction = new SummaryExtraction(solver, visibility, false, true);
      }
      if (extraction.fits(Summary.MAX_NODES)) {
        return extraction.write();
      }
      extraction.shrink();
    }
    return new Result(SummaryResult.unknown(EscapeRoute.LIMIT), List.of());
  }

  /** No caller can make use of a call whose receiver and arguments have all escaped. */
  private static boolean forcePointlessCalls(Solver solver, CallerVisibility visibility) {
    boolean any = false;
    for (VirtualCall call : visibility.calls()) {
      if (!call.passesTracked() && !hasOpenReceiver(call, visibility)) {
        solver.calls().force(call);
        any = true;
      }
    }
    return any;
  }

  private static boolean hasOpenReceiver(VirtualCall call, CallerVisibility visibility) {
    for (Node receiver : call.waiting()) {
      if (!receiver.escapes() && visibility.isShown(receiver)) {
        return true;
      }
    }
    return false;
  }

  private boolean fits(int maxNodes) {
    return grouping.groups().size() <= maxNodes
        && (visibility.calls().size() <= MAX_CALLS || callGroups().size() <= MAX_CALLS);
  }

  private void shrink() {
    List<List<VirtualCall>> calls = callGroups();
    if (calls.size() > MAX_CALLS) {
      calls
          .subList(MAX_CALLS * 3 / 4, calls.size())
          .forEach(group -> group.forEach(solver.calls()::force));
      return;
    }
    // Later nodes tend to lie deeper, and to hold less of what a caller cares about.
    List<List<Node>> candidates = new ArrayList<>(grouping.groups());
    candidates.removeIf(
        group -> group.get(0).escapes() || group.get(0).kind() == Node.Kind.PARAMETER);
    candidates.sort(Comparator.comparingInt(group -> -group.get(0).id()));
    int excess = grouping.groups().size() - Summary.MAX_NODES;
    for (List<Node> group : candidates.subList(0, Math.min(candidates.size(), excess + 1))) {
      group.forEach(node -> solver.graph().escape(node, EscapeRoute.LIMIT.bit()));
    }
  }

  private List<List<VirtualCall>> callGroups() {
    Map<Object, List<VirtualCall>> groups = new LinkedHashMap<>();
    for (VirtualCall call : visibility.calls()) {
      Object key =
          coarse
              ? call.method()
              : List.of(
                  call.method(),
                  arguments(call),
                  call.clauses().stream().map(CatchClause::type).toList());
      groups.computeIfAbsent(key, absent -> new ArrayList<>(1)).add(call);
    }
    return new ArrayList<>(groups.values());
  }

  private Result write() {
    Map<Node, List<Origin>> origins = new HashMap<>();
    for (AllocationSite site : solver.sites()) {
      origins.put(site.node(), site.origins());
      if (site.node().escapes() || visibility.isDropped(site.node())) {
        lost.addAll(site.origins());
        solver.callRecord(Step.NOWHERE).noteAnonymous(site.origins().isEmpty());
      }
    }
    List<Summary.Node> nodes = new ArrayList<>();
    List<Summary.Edge> loads = new ArrayList<>();
    List<Summary.Edge> stores = new ArrayList<>();
    for (List<Node> group : grouping.groups()) {
      nodes.add(node(group, origins));
      addEdges(group, loads, stores);
    }
    List<Summary.PendingCall> calls = new ArrayList<>();
    callGroups().forEach(group -> calls.add(call(group)));
    if (coarse) {
      calls.sort(Comparator.comparing(Summary.PendingCall::method));
    }
    long thrown = 0;
    for (Node exception : solver.thrown()) {
      thrown |= exception.isShared() ? 0 : bit(exception) & ~GLOBAL_NODES;
    }
    Summary summary =
        new Summary(
            List.copyOf(nodes),
            List.copyOf(loads),
            List.copyOf(stores),
            List.copyOf(calls),
            mask(solver.returned()),
            thrown,
            null);
    return new Result(
        new SummaryResult(summary, solver.callRecord(Step.NOWHERE).build(lost)), grouping.groups());
  }

  private Summary.Node node(List<Node> group, Map<Node, List<Origin>> sites) {
    Node first = group.get(0);
    String type = Objects.toString(first.exactClass(), "");
    int effects = 0;
    for (Node node : group) {
      effects |= visibility.effects(node);
    }
    return switch (first.kind()) {
      case PARAMETER ->
          Summary.Node.plain(
              Summary.Kind.PARAMETER,
              Arrays.asList(solver.parameters()).indexOf(first),
              first.routes(),
              effects);
      case FRESH ->
          new Summary.Node(Summary.Kind.FRESH, 0, type, origins(group, sites), 0, effects);
      case CONSTANT -> new Summary.Node(Summary.Kind.CONSTANT, 0, type, List.of(), 0, 0);
      case EMPTY_ARRAY -> new Summary.Node(Summary.Kind.EMPTY_ARRAY, 0, type, List.of(), 0, 0);
      default -> Summary.Node.plain(Summary.Kind.DERIVED, 0, first.routes(), effects);
    };
  }

  private List<Origin> origins(List<Node> group, Map<Node, List<Origin>> sites) {
    if (group.size() == 1) {
      return requireNonNull(sites.get(group.get(0)));
    }
    SortedSet<Origin> origins = new TreeSet<>();
    boolean anonymous = false;
    for (Node node : group) {
      List<Origin> own = requireNonNull(sites.get(node));
      anonymous |= own.isEmpty();
      origins.addAll(own);
    }
    solver.callRecord(Step.NOWHERE).noteAnonymous(anonymous && !origins.isEmpty());
    while (origins.size() > MAX_ORIGINS) {
      lost.add(origins.last());
      origins.remove(origins.last());
    }
    return List.copyOf(origins);
  }

  private void addEdges(List<Node> group, List<Summary.Edge> loads, List<Summary.Edge> stores) {
    if (group.get(0).escapes() || (group.size() == 1 && group.get(0).cells().isEmpty())) {
      return;
    }
    SortedMap<FieldRef, Long> loaded = new TreeMap<>();
    SortedMap<FieldRef, Long> stored = new TreeMap<>();
    for (Node holder : group) {
      for (FieldCell cell : holder.cells()) {
        long initial = ownBit(cell.initial());
        long values = mask(cell);
        if (initial != 0) {
          loaded.merge(cell.field(), initial, (a, b) -> a | b);
        }
        if (values != 0) {
          stored.merge(cell.field(), values, (a, b) -> oneGlobal(a | b));
        }
      }
    }
    addEdges(grouping.indexOf(group.get(0)), loaded, loads);
    addEdges(grouping.indexOf(group.get(0)), stored, stores);
  }

  private static void addEdges(int base, Map<FieldRef, Long> masks, List<Summary.Edge> edges) {
    for (Map.Entry<FieldRef, Long> mask : masks.entrySet()) {
      edges.add(new Summary.Edge(base, mask.getKey(), mask.getValue()));
    }
  }

  private Summary.PendingCall call(List<VirtualCall> group) {
    VirtualCall first = group.get(0);
    List<Long> arguments = new ArrayList<>(Collections.nCopies(first.arguments().length, 0L));
    long[] caught = new long[coarse ? 1 : first.clauses().size()];
    long result = 0;
    for (VirtualCall call : group) {
      List<Long> own = arguments(call);
      for (int i = 0; i < own.size(); i++) {
        arguments.set(i, oneGlobal(arguments.get(i) | own.get(i)));
      }
      result |= ownBit(call.resultNode());
      for (int i = 0; i < call.thrownNodes().size(); i++) {
        caught[coarse ? 0 : i] |= ownBit(call.thrownNodes().get(i));
      }
    }
    List<Summary.Catch> catches = new ArrayList<>();
    for (int i = 0; i < caught.length; i++) {
      catches.add(
          new Summary.Catch(coarse ? Types.THROWABLE : first.clauses().get(i).type(), caught[i]));
    }
    return new Summary.PendingCall(
        first.method(), List.copyOf(arguments), result, List.copyOf(catches), sources(group));
  }

  /** A recursive summary has none, or each new one would be another round. */
  private List<CallId> sources(List<VirtualCall> group) {
    SortedSet<CallId> sources = new TreeSet<>();
    for (VirtualCall call : group) {
      if (recursive || call.sources().isEmpty()) {
        return List.of();
      }
      sources.addAll(call.sources());
    }
    return sources.size() > MAX_ORIGINS ? List.of() : List.copyOf(sources);
  }

  private List<Long> arguments(VirtualCall call) {
    List<Long> masks = new ArrayList<>(List.of(mask(call.waiting())));
    for (int i = 1; i < call.arguments().length; i++) {
      masks.add(mask(call.arguments()[i]));
    }
    return masks;
  }

  private long mask(@Nullable Iterable<Node> nodes) {
    long mask = 0;
    if (nodes != null) {
      for (Node node : nodes) {
        mask |= bit(node);
      }
    }
    return oneGlobal(mask);
  }

  /**
   * The summary's bit for a node that is used as a value. An escaped node may become a global one.
   */
  private long bit(Node node) {
    if (!visibility.isShown(node)) {
      return 0;
    }
    return CallerVisibility.becomesGlobal(node)
        ? EscapeRoute.first(node.routes()).bit()
        : ownBit(node);
  }

  /** The bit of the node itself, as the target of a load or a call; 0 if it is not kept. */
  private long ownBit(@Nullable Node node) {
    return node != null && visibility.isKept(node) ? 1L << grouping.indexOf(node) : 0;
  }

  /** The global nodes differ only in the reason that they give, so one of them is enough. */
  private static long oneGlobal(long mask) {
    return (mask & ~GLOBAL_NODES) | Long.lowestOneBit(mask & GLOBAL_NODES);
  }
}
