package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.extract.Findings;
import dev.moat.ipo.solve.Ledger;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.Route;
import dev.moat.summaries.SummaryCodec;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The stored form of ledgers and findings. */
final class ResultCodec {
  private ResultCodec() {}

  private static Encoder writeUnits(List<Unit> units, Encoder out) {
    return out.list(units, unit -> unit.write(out));
  }

  private static List<Unit> readUnits(Decoder in) {
    return in.list(() -> Unit.read(in));
  }

  static void writeLedger(Ledger ledger, Encoder out) {
    out.flag(ledger.unknown());
    if (!ledger.unknown()) {
      writeUnits(ledger.callees(), out);
      writeUnits(ledger.settled(), out);
      writeUnits(ledger.skipped(), out);
    }
    SummaryCodec.writeOrigins(ledger.lost(), out);
  }

  static Ledger readLedger(Decoder in) {
    return in.flag()
        ? Ledger.unknown(SummaryCodec.readOrigins(in))
        : new Ledger(
            false, readUnits(in), readUnits(in), readUnits(in), SummaryCodec.readOrigins(in));
  }

  static void writeFindings(Findings findings, Encoder out) {
    Route unknown = findings.unknown();
    out.flag(unknown != null);
    if (unknown != null) {
      out.number(unknown.ordinal());
      return;
    }
    out.list(
        findings.sites().entrySet(), site -> out.number(site.getKey()).number(site.getValue()));
    out.number(findings.parameters().size());
    for (Findings.Parameter parameter : findings.parameters()) {
      out.number(parameter.position()).number(parameter.routes()).number(parameter.contentRoutes());
      out.flag(parameter.returned())
          .flag(parameter.inResult())
          .list(parameter.storedIn(), out::string);
      out.flag(parameter.lent()).number(parameter.touches()).number(parameter.contentTouches());
    }
    out.number(findings.calls().size());
    for (Findings.Call call : findings.calls()) {
      out.number(call.at())
          .list(
              call.made(),
              made -> SummaryCodec.writeOrigin(made.origin(), out).string(made.type()));
      writeLedger(call.ledger(), out);
    }
    Findings.Result result = findings.result();
    out.flag(result.shared()).list(result.views(), view -> out.number(view));
  }

  static Findings readFindings(Decoder in) {
    if (in.flag()) {
      return Findings.unknown(Route.GLOBAL.get(in.integer()));
    }
    Map<Integer, Integer> sites = new TreeMap<>();
    in.list(() -> Map.entry(in.integer(), in.integer()))
        .forEach(site -> sites.put(site.getKey(), site.getValue()));
    return new Findings(
        sites,
        in.list(
            () ->
                new Findings.Parameter(
                    in.integer(),
                    in.integer(),
                    in.integer(),
                    in.flag(),
                    in.flag(),
                    in.list(in::string),
                    in.flag(),
                    in.integer(),
                    in.integer())),
        in.list(() -> readCall(in)),
        new Findings.Result(in.flag(), in.list(in::integer)),
        null);
  }

  private static Findings.Call readCall(Decoder in) {
    return new Findings.Call(
        in.integer(),
        in.list(() -> new Findings.Made(SummaryCodec.readOrigin(in), in.string())),
        readLedger(in));
  }
}
