package dev.moat.ipo.reuse;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.ipo.extract.SummaryResult;
import dev.moat.ipo.solve.CallRecord;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.summaries.SummaryCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The stored form of summaries, call records and bottom-up verdicts. */
final class ResultCodec {
  private ResultCodec() {}

  static Encoder writeContexts(List<MethodContext> contexts, Encoder out) {
    return out.list(contexts, context -> context.write(out));
  }

  static List<MethodContext> readContexts(Decoder in) {
    return in.list(() -> MethodContext.read(in));
  }

  static void writeMembers(ResultCache.Members members, Encoder out) {
    out.number(members.results().size());
    for (int i = 0; i < members.results().size(); i++) {
      HashedSummary result = members.results().get(i);
      writeCallRecord(result.solved().callRecord(), out.block(members.encoded().get(i)));
      out.digest(requireNonNull(result.hash()));
    }
  }

  static ResultCache.Members readMembers(
      Decoder in, List<MethodContext> resolved, boolean tierMattered) {
    List<byte[]> encoded = new ArrayList<>(1);
    List<HashedSummary> results =
        in.list(
            () -> {
              byte[] bytes = in.block();
              encoded.add(bytes);
              SummaryResult solved =
                  new SummaryResult(SummaryCodec.read(new Decoder(bytes)), readCallRecord(in));
              return new HashedSummary(solved, in.digest(), resolved);
            });
    return new ResultCache.Members(results, encoded, tierMattered);
  }

  private static void writeCallRecord(CallRecord callRecord, Encoder out) {
    out.flag(callRecord.unknown());
    if (!callRecord.unknown()) {
      writeContexts(callRecord.callees(), out);
      writeContexts(callRecord.resolved(), out);
      writeContexts(callRecord.skipped(), out);
    }
    SummaryCodec.writeOrigins(callRecord.lost(), out);
  }

  private static CallRecord readCallRecord(Decoder in) {
    return in.flag()
        ? CallRecord.unknown(SummaryCodec.readOrigins(in))
        : new CallRecord(
            false,
            readContexts(in),
            readContexts(in),
            readContexts(in),
            SummaryCodec.readOrigins(in));
  }

  static void writeVerdicts(BottomUpVerdicts bottomUp, Encoder out) {
    EscapeRoute unknown = bottomUp.unknown();
    out.flag(unknown != null);
    if (unknown != null) {
      out.number(unknown.ordinal());
      return;
    }
    out.list(
        bottomUp.sites().entrySet(), site -> out.number(site.getKey()).number(site.getValue()));
    out.number(bottomUp.parameters().size());
    for (BottomUpVerdicts.Parameter parameter : bottomUp.parameters()) {
      out.number(parameter.position()).number(parameter.routes()).number(parameter.contentRoutes());
      out.flag(parameter.returned())
          .flag(parameter.inResult())
          .list(parameter.storedIn(), out::string);
      out.flag(parameter.passedToCall())
          .number(parameter.effects())
          .number(parameter.contentEffects());
    }
    out.number(bottomUp.calls().size());
    for (BottomUpVerdicts.Call call : bottomUp.calls()) {
      out.number(call.at())
          .list(
              call.made(),
              made -> SummaryCodec.writeOrigin(made.origin(), out).string(made.type()));
      writeCallRecord(call.callRecord(), out);
    }
    BottomUpVerdicts.Result result = bottomUp.result();
    out.flag(result.shared()).list(result.views(), view -> out.number(view));
    out.list(bottomUp.stayingResults(), at -> out.number(at));
  }

  static BottomUpVerdicts readVerdicts(Decoder in) {
    if (in.flag()) {
      return BottomUpVerdicts.unknown(EscapeRoute.GLOBAL.get(in.integer()));
    }
    Map<Integer, Integer> sites = new TreeMap<>();
    in.list(() -> Map.entry(in.integer(), in.integer()))
        .forEach(site -> sites.put(site.getKey(), site.getValue()));
    return new BottomUpVerdicts(
        sites,
        in.list(
            () ->
                new BottomUpVerdicts.Parameter(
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
        new BottomUpVerdicts.Result(in.flag(), in.list(in::integer)),
        in.list(in::integer),
        null);
  }

  private static BottomUpVerdicts.Call readCall(Decoder in) {
    return new BottomUpVerdicts.Call(
        in.integer(),
        in.list(() -> new BottomUpVerdicts.Candidate(SummaryCodec.readOrigin(in), in.string())),
        readCallRecord(in));
  }
}
