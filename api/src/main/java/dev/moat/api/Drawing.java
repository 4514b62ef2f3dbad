package dev.moat.api;

import dev.moat.api.EscapeGraph.Kind;
import dev.moat.ipo.trace.Holder;
import dev.moat.ipo.trace.TraceEvent;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * Lays chains of hops from one site over each other, so that they share their holders and calls.
 */
final class Drawing {
  private static final int OBJECT = 0;
  private static final int MAX_ASIDE = 4;

  private final Presenter presenter;
  private final MethodRef method;
  private final int site;
  private final List<EscapeGraph.Node> nodes = new ArrayList<>();
  private final Map<Object, Integer> indexes = new HashMap<>();
  private final Map<Arrow, Set<String>> labels = new LinkedHashMap<>();
  private final Map<Arrow, Integer> routesOfArrows = new HashMap<>();
  private int nodesOfTraces = 1;
  private boolean truncated;

  private record Arrow(int from, int to) {}

  /** A call that receives one node. */
  private record Passage(int argument, String callee, MethodRef caller, int at) {}

  Drawing(Presenter presenter, MethodRef method, int site, String label) {
    this.presenter = presenter;
    this.method = method;
    this.site = site;
    nodes.add(new EscapeGraph.Node(Kind.OBJECT, label, presenter.position(method, site)));
  }

  /** Adds a trace and its way out. */
  void addTrace(Route route, List<TraceStep> hops) {
    Pen pen = new Pen(Presenter.internal(route).bit());
    hops.forEach(pen::follow);
    TraceStep last = hops.get(hops.size() - 1);
    pen.drawCalls();
    pen.lineTo(node(route, Kind.EXIT, route.label(), () -> position(last)));
    nodesOfTraces = nodes.size();
  }

  /** Adds chains that are no trace, until they have brought a few nodes. */
  void addAside(List<List<TraceStep>> chains) {
    int limit = nodes.size() + MAX_ASIDE;
    for (List<TraceStep> chain : chains) {
      Integer end = indexes.get(endOf(chain));
      if (end != null && end < nodesOfTraces) {
        // The trace came there through calls, so it says more than the chain does.
        continue;
      }
      if (end == null && nodes.size() >= limit) {
        truncated = true;
        return;
      }
      Pen pen = new Pen(0);
      chain.forEach(pen::follow);
      pen.drawCalls();
    }
  }

  EscapeGraph finish(List<Trace> traces) {
    List<EscapeGraph.Edge> edges = new ArrayList<>();
    labels.forEach(
        (arrow, words) ->
            edges.add(
                new EscapeGraph.Edge(
                    arrow.from(),
                    arrow.to(),
                    String.join(", ", words),
                    Presenter.routes(routesOfArrows.getOrDefault(arrow, 0)))));
    return new EscapeGraph(List.copyOf(nodes), List.copyOf(edges), traces, truncated);
  }

  /** The key of the last node of a chain, which ends in a holder or is one call. */
  private static Object endOf(List<TraceStep> chain) {
    TraceStep hop = chain.get(chain.size() - 1);
    TraceEvent last = hop.events().get(hop.events().size() - 1);
    return last instanceof TraceEvent.Call call
        ? new Passage(OBJECT, call.callee(), hop.method(), hop.at())
        : ((TraceEvent.Held) last).holder();
  }

  private int node(Object key, Kind kind, String label, Supplier<Position> position) {
    return indexes.computeIfAbsent(
        key,
        absent -> {
          nodes.add(new EscapeGraph.Node(kind, label, position.get()));
          return nodes.size() - 1;
        });
  }

  private int node(Holder holder) {
    return holder.own() && holder.at() == site && holder.method().equals(method)
        ? OBJECT
        : node(
            holder,
            Kind.HOLDER,
            holder.name(),
            () -> presenter.position(holder.method(), holder.at()));
  }

  private Position position(TraceStep hop) {
    return presenter.position(hop.method(), hop.at());
  }

  private static String shortName(String field) {
    if (field.equals(FieldRef.ELEMENT.toString())) {
      return "element";
    }
    return field.contains(Lambda.MARK) ? "capture" : field.substring(field.lastIndexOf('.') + 1);
  }

  /** Draws one chain. */
  private final class Pen {
    private final int routes;
    private final List<Passage> calls = new ArrayList<>();
    private int at = OBJECT;
    private int carried = OBJECT;
    private String label = "";

    Pen(int routes) {
      this.routes = routes;
    }

    void follow(TraceStep hop) {
      for (TraceEvent move : hop.events()) {
        if (move instanceof TraceEvent.Call call) {
          calls.add(new Passage(carried, call.callee(), hop.method(), hop.at()));
        } else if (move instanceof TraceEvent.Store store) {
          drawCalls();
          note(shortName(store.field()));
        } else if (move instanceof TraceEvent.Read read) {
          drawCalls();
          note("read " + shortName(read.field()));
        } else if (move instanceof TraceEvent.Held held) {
          drawCalls();
          carried = node(held.holder());
          if (carried == at && routes == 0) {
            // That the nodes of a list hold each other says nothing of where the object goes.
            label = "";
          } else {
            lineTo(carried);
          }
        }
      }
    }

    /** Several things may happen between two nodes, as in {@code kept = box.content}. */
    private void note(String words) {
      label = label.isEmpty() ? words : label + ", " + words;
    }

    void drawCalls() {
      if (!calls.isEmpty()) {
        drawCall(calls.get(0));
      }
      if (calls.size() > 1) {
        int between = calls.size() - 2;
        label = between == 0 ? "" : between == 1 ? "1 call" : between + " calls";
        drawCall(calls.get(calls.size() - 1));
      }
      calls.clear();
    }

    private void drawCall(Passage call) {
      lineTo(
          node(call, Kind.CALL, call.callee(), () -> presenter.position(call.caller(), call.at())));
    }

    void lineTo(int next) {
      Arrow arrow = new Arrow(at, next);
      routesOfArrows.merge(arrow, routes, (a, b) -> a | b);
      Set<String> words = labels.computeIfAbsent(arrow, absent -> new TreeSet<>());
      if (!label.isEmpty()) {
        words.add(label);
      }
      at = next;
      label = "";
    }
  }
}
