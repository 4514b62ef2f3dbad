package dev.moat.workspace;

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

/**
 * Lays chains of steps from one site over each other, so that they share their holders and calls.
 */
public final class Drawing {
  private static final int OBJECT = 0;
  private static final int MAX_ASIDE = 4;

  private final List<RouteTrace> traces = new ArrayList<>();
  private final MethodRef method;
  private final int site;
  private final List<Vertex> nodes = new ArrayList<>();
  private final Map<Object, Integer> indexes = new HashMap<>();
  private final Map<Arrow, Set<String>> labels = new LinkedHashMap<>();
  private final Map<Arrow, Integer> routesOfArrows = new HashMap<>();
  private int nodesOfTraces = 1;
  private boolean truncated;

  /** What a node stands for. */
  public enum Kind {
    OBJECT,
    HOLDER,
    CALL,
    EXIT
  }

  /** An object, a call or a way out, at an ordinal. A way out has the name of its route. */
  public record Vertex(Kind kind, String label, MethodRef method, int at) {}

  /** A step between two nodes, with the routes whose trace takes it. */
  public record Edge(int from, int to, String label, int routes) {}

  private record Arrow(int from, int to) {}

  /** A call that receives one node. */
  private record Passage(int argument, String callee, MethodRef caller, int at) {}

  Drawing(MethodRef method, int site, String label) {

    this.method = method;
    this.site = site;
    nodes.add(new Vertex(Kind.OBJECT, label, method, site));
  }

  /** Adds a trace and its way out. */
  void addTrace(RouteTrace trace) {
    traces.add(trace);
    Pen pen = new Pen(trace.route().bit());
    trace.steps().forEach(pen::follow);
    TraceStep last = trace.steps().get(trace.steps().size() - 1);
    pen.drawCalls();
    pen.lineTo(
        node(trace.route(), new Vertex(Kind.EXIT, trace.route().name(), last.method(), last.at())));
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

  public List<Vertex> nodes() {
    return List.copyOf(nodes);
  }

  public List<Edge> edges() {
    List<Edge> edges = new ArrayList<>();
    labels.forEach(
        (arrow, words) ->
            edges.add(
                new Edge(
                    arrow.from(),
                    arrow.to(),
                    String.join(", ", words),
                    routesOfArrows.getOrDefault(arrow, 0))));
    return edges;
  }

  public List<RouteTrace> traces() {
    return List.copyOf(traces);
  }

  /** Whether the site's method has further holders or calls. */
  public boolean isTruncated() {
    return truncated;
  }

  /** The key of the last node of a chain, which ends in a holder or is one call. */
  private static Object endOf(List<TraceStep> chain) {
    TraceStep step = chain.get(chain.size() - 1);
    TraceEvent last = step.events().get(step.events().size() - 1);
    return last instanceof TraceEvent.Call call
        ? new Passage(OBJECT, call.callee(), step.method(), step.at())
        : ((TraceEvent.Held) last).holder();
  }

  private int node(Object key, Vertex node) {
    return indexes.computeIfAbsent(
        key,
        absent -> {
          nodes.add(node);
          return nodes.size() - 1;
        });
  }

  private int node(Holder holder) {
    return holder.own() && holder.at() == site && holder.method().equals(method)
        ? OBJECT
        : node(holder, new Vertex(Kind.HOLDER, holder.name(), holder.method(), holder.at()));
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

    void follow(TraceStep step) {
      for (TraceEvent move : step.events()) {
        if (move instanceof TraceEvent.Call call) {
          calls.add(new Passage(carried, call.callee(), step.method(), step.at()));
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
      lineTo(node(call, new Vertex(Kind.CALL, call.callee(), call.caller(), call.at())));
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
