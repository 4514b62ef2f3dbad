package dev.moat.summaries;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.flow.EscapeRoute;
import java.util.List;

/** The stored form of a summary, which is also what its hash is taken from. */
public final class SummaryCodec {
  private static final List<Summary.Kind> KINDS = List.of(Summary.Kind.values());

  private SummaryCodec() {}

  public static Encoder write(Summary summary, Encoder out) {
    EscapeRoute unknown = summary.unknown();
    out.flag(unknown != null);
    if (unknown != null) {
      return out.number(unknown.ordinal());
    }
    out.number(summary.nodes().size());
    for (Summary.Node node : summary.nodes()) {
      out.number(node.kind().ordinal()).number(node.parameter()).string(node.type());
      writeOrigins(node.origins(), out).number(node.routes()).number(node.effects());
    }
    writeEdges(summary.loads(), out);
    writeEdges(summary.stores(), out);
    out.number(summary.calls().size());
    for (Summary.PendingCall call : summary.calls()) {
      out.method(call.method()).list(call.arguments(), out::number).number(call.result());
      out.list(call.catches(), caught -> out.string(caught.type()).number(caught.nodes()));
      out.list(call.sources(), source -> source.write(out));
    }
    return out.number(summary.returned()).number(summary.thrown());
  }

  public static Summary read(Decoder in) {
    if (in.flag()) {
      return Summary.unknown(EscapeRoute.GLOBAL.get(in.integer()));
    }
    return new Summary(
        in.list(
            () ->
                new Summary.Node(
                    KINDS.get(in.integer()),
                    in.integer(),
                    in.string(),
                    readOrigins(in),
                    in.integer(),
                    in.integer())),
        readEdges(in),
        readEdges(in),
        in.list(() -> readCall(in)),
        in.number(),
        in.number(),
        null);
  }

  public static Encoder writeOrigin(Origin origin, Encoder out) {
    return out.method(origin.method())
        .string(origin.what())
        .flag(origin.isCall())
        .number(origin.occurrence());
  }

  public static Origin readOrigin(Decoder in) {
    return new Origin(in.method(), in.string(), in.flag(), in.integer());
  }

  public static Encoder writeOrigins(List<Origin> origins, Encoder out) {
    return out.list(origins, origin -> writeOrigin(origin, out));
  }

  public static List<Origin> readOrigins(Decoder in) {
    return in.list(() -> readOrigin(in));
  }

  private static void writeEdges(List<Summary.Edge> edges, Encoder out) {
    out.list(edges, edge -> out.number(edge.base()).field(edge.field()).number(edge.values()));
  }

  private static List<Summary.Edge> readEdges(Decoder in) {
    return in.list(() -> new Summary.Edge(in.integer(), in.field(), in.number()));
  }

  private static Summary.PendingCall readCall(Decoder in) {
    return new Summary.PendingCall(
        in.method(),
        in.list(in::number),
        in.number(),
        in.list(() -> new Summary.Catch(in.string(), in.number())),
        in.list(() -> CallId.read(in)));
  }
}
