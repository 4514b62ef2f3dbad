package dev.moat.api;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueCodec;
import java.util.List;

/** An escape graph and its traces as bytes for the cache, and back. */
final class GraphCodec {
  static final ValueCodec<EscapeGraph> GRAPH =
      new ValueCodec<>(GraphCodec::write, GraphCodec::read);
  static final ValueCodec<List<Trace.Step>> STEPS =
      new ValueCodec<Trace.Step>(
              (step, out) -> ReportCodec.writePlace(step.position(), out).string(step.text()),
              in -> new Trace.Step(ReportCodec.readPlace(in), in.string()))
          .list();

  private static final List<EscapeGraph.Kind> KINDS = List.of(EscapeGraph.Kind.values());
  private static final List<Route> ROUTES = List.of(Route.values());

  private GraphCodec() {}

  private static void write(EscapeGraph graph, Encoder out) {
    out.list(
        graph.nodes(),
        node ->
            ReportCodec.writePlace(
                node.position(), out.number(node.kind().ordinal()).string(node.label())));
    out.list(
        graph.edges(),
        edge ->
            out.number(edge.from())
                .number(edge.to())
                .string(edge.label())
                .number(PackedSets.packRoutes(edge.routes())));
    out.list(graph.traces(), trace -> write(trace, out)).flag(graph.truncated());
  }

  private static void write(Trace trace, Encoder out) {
    STEPS.write(trace.steps(), out.number(trace.route().ordinal()));
  }

  private static EscapeGraph read(Decoder in) {
    return new EscapeGraph(
        in.list(
            () ->
                new EscapeGraph.Node(
                    KINDS.get(in.integer()), in.string(), ReportCodec.readPlace(in))),
        in.list(
            () ->
                new EscapeGraph.Edge(
                    in.integer(), in.integer(), in.string(), PackedSets.routes(in.integer()))),
        in.list(() -> readTrace(in)),
        in.flag());
  }

  private static Trace readTrace(Decoder in) {
    return new Trace(ROUTES.get(in.integer()), STEPS.read(in));
  }
}
