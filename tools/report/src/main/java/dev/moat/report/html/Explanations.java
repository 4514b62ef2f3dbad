package dev.moat.report.html;

import dev.moat.api.EscapeGraph;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.Route;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/** The traces and graphs of all sites, as the tables that {@code explanations.js} reads. */
final class Explanations {
  /** Enough to keep every thread busy. The graphs of a whole program might not fit in memory. */
  private static final int BATCH = 2_000;

  private final MethodTables places;
  private final Consumer<Position> mention;
  private final ValueTable<String> words = new ValueTable<>();
  private final ValueTable<List<Integer>> steps = new ValueTable<>();
  private final ValueTable<List<Integer>> nodes = new ValueTable<>();
  private final ValueTable<List<Object>> edges = new ValueTable<>();
  private final List<List<Object>> rows = new ArrayList<>();

  private Explanations(MethodTables places, Consumer<Position> mention) {
    this.places = places;
    this.mention = mention;
  }

  /** Explains the sites, and tells of each position that a trace or a graph mentions. */
  static Map<String, Object> of(
      Moat moat, List<SiteVerdict> sites, MethodTables places, Consumer<Position> mention) {
    Explanations all = new Explanations(places, mention);
    for (int from = 0; from < sites.size(); from += BATCH) {
      moat.graphs(sites.subList(from, Math.min(sites.size(), from + BATCH))).forEach(all::add);
    }
    return Map.of(
        "words", all.words.values(),
        "steps", all.steps.values(),
        "nodes", all.nodes.values(),
        "edges", all.edges.values(),
        "sites", all.rows);
  }

  private void add(EscapeGraph graph) {
    rows.add(
        List.of(
            graph.traces().stream().map(this::trace).toList(),
            graph.nodes().stream().map(this::node).toList(),
            graph.edges().stream().map(this::edge).toList(),
            graph.truncated()));
  }

  private List<Object> trace(Trace trace) {
    return List.of(route(trace.route()), trace.steps().stream().map(this::step).toList());
  }

  private int step(Trace.Step step) {
    Position position = step.position();
    mention.accept(position);
    return steps.indexOf(
        List.of(
            words.indexOf(step.text()), places.methodOf(position), MethodTables.lineOf(position)));
  }

  private int node(EscapeGraph.Node node) {
    mention.accept(node.position());
    return nodes.indexOf(
        List.of(
            words.indexOf(node.kind().name().toLowerCase(Locale.ROOT)),
            words.indexOf(node.label()),
            places.methodOf(node.position()),
            MethodTables.lineOf(node.position())));
  }

  private int edge(EscapeGraph.Edge edge) {
    return edges.indexOf(
        List.of(
            edge.from(),
            edge.to(),
            words.indexOf(edge.label()),
            edge.routes().stream().map(this::route).toList()));
  }

  private int route(Route route) {
    return words.indexOf(route.label());
  }
}
