package dev.moat.api;

import dev.moat.program.classfile.Code;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueCodec;
import java.util.List;
import java.util.Objects;

/** The public records of a report as bytes for the cache, and back. */
final class ReportCodec {

  private static final List<SiteVerdict.Kind> KINDS = List.of(SiteVerdict.Kind.values());
  private static final List<Scope> SCOPES = List.of(Scope.values());
  private static final List<State> STATES = List.of(State.values());
  private static final List<Loop> LOOPS = List.of(Loop.values());
  private static final List<Strategy> STRATEGIES = List.of(Strategy.values());
  private static final List<ResultOwnership.Kind> RESULTS = List.of(ResultOwnership.Kind.values());

  static final ValueCodec<MethodReport> METHOD =
      new ValueCodec<>(ReportCodec::write, ReportCodec::readMethod);
  static final ValueCodec<FunctionEscapeSummary> SUMMARY =
      new ValueCodec<>(ReportCodec::write, ReportCodec::readSummary);
  static final ValueCodec<SiteVerdict> SITE =
      new ValueCodec<>(
          (site, out) -> write(site, write(site.position().method(), out)),
          in -> readSite(readId(in), in));
  static final ValueCodec<Reopening> REOPENING =
      new ValueCodec<>(
          (cause, out) ->
              out.string(cause.className()).string(cause.cause()).string(cause.extent().name()),
          in -> new Reopening(in.string(), in.string(), Reopening.Extent.valueOf(in.string())));

  private ReportCodec() {}

  /** Writes a position together with its method. */
  static Encoder writePlace(Position position, Encoder out) {
    return write(position, write(position.method(), out));
  }

  static Position readPlace(Decoder in) {
    return readPosition(readId(in), in);
  }

  private static void write(FunctionEscapeSummary summary, Encoder out) {
    write(summary.method(), out).number(summary.params().size());
    for (ParameterEscape param : summary.params()) {
      out.string(param.name())
          .number(PackedSets.packRoutes(param.routes()))
          .number(param.contents().ordinal())
          .list(param.storedIn(), out::string)
          .number(param.state().ordinal())
          .number(PackedSets.packEffects(param.effects()))
          .number(PackedSets.packEffects(param.contentEffects()));
    }
    out.list(summary.returnAliases(), out::string).list(summary.returnContains(), out::string);
    ResultOwnership result = summary.result();
    out.flag(result != null);
    if (result != null) {
      out.number(result.kind().ordinal()).list(result.of(), out::string);
    }
  }

  private static void write(MethodReport method, Encoder out) {
    write(method.summary(), out);
    out.list(method.sites(), site -> write(site, out));
    out.list(method.captures(), capture -> write(capture, out));
    out.list(
        method.conditionalCaptures(),
        capture -> write(capture.conditions(), write(capture.capture(), out)));
    out.list(method.stayingResults(), call -> write(call, out));
  }

  private static void write(SiteVerdict site, Encoder out) {
    write(site.position(), out)
        .number(site.kind().ordinal())
        .string(site.type())
        .number(PackedSets.packRoutes(site.routes()))
        .number(site.state().ordinal())
        .number(site.loop().ordinal())
        .number(PackedSets.packEffects(site.effects()))
        .number(site.strategy().ordinal());
    ConditionalScope conditional = site.conditional();
    out.flag(conditional != null);
    if (conditional != null) {
      write(conditional.conditions(), out.number(conditional.scope().ordinal()));
    }
    out.flag(site.reachable());
  }

  private static Encoder write(Capture capture, Encoder out) {
    write(capture.position(), out).string(capture.type());
    return writePlace(capture.origin(), out).number(capture.loop().ordinal());
  }

  private static void write(List<Condition> conditions, Encoder out) {
    out.number(conditions.size());
    for (Condition condition : conditions) {
      if (condition instanceof Condition.OfField field) {
        out.flag(true).string(field.className()).string(field.name());
      } else if (condition instanceof Condition.OfReceiver receiver) {
        writePlace(receiver.call(), out.flag(false));
      }
      out.list(condition.classes(), out::string);
    }
  }

  private static FunctionEscapeSummary readSummary(Decoder in) {
    return new FunctionEscapeSummary(
        readId(in),
        in.list(() -> readParameter(in)),
        in.list(in::string),
        in.list(in::string),
        in.flag() ? new ResultOwnership(RESULTS.get(in.integer()), in.list(in::string)) : null);
  }

  private static MethodReport readMethod(Decoder in) {
    FunctionEscapeSummary summary = readSummary(in);
    MethodId id = summary.method();
    return new MethodReport(
        summary,
        in.list(() -> readSite(id, in)),
        in.list(() -> readCapture(id, in)),
        in.list(() -> new ConditionalCapture(readCapture(id, in), readConditions(in))),
        in.list(() -> readPosition(id, in)));
  }

  private static Capture readCapture(MethodId method, Decoder in) {
    return new Capture(
        readPosition(method, in), in.string(), readPlace(in), LOOPS.get(in.integer()));
  }

  private static List<Condition> readConditions(Decoder in) {
    return in.list(
        () ->
            in.flag()
                ? new Condition.OfField(in.string(), in.string(), in.list(in::string))
                : new Condition.OfReceiver(readPlace(in), in.list(in::string)));
  }

  private static ParameterEscape readParameter(Decoder in) {
    return new ParameterEscape(
        in.string(),
        PackedSets.routes(in.integer()),
        SCOPES.get(in.integer()),
        in.list(in::string),
        STATES.get(in.integer()),
        PackedSets.effects(in.integer()),
        PackedSets.effects(in.integer()));
  }

  private static SiteVerdict readSite(MethodId method, Decoder in) {
    return new SiteVerdict(
        readPosition(method, in),
        KINDS.get(in.integer()),
        in.string(),
        PackedSets.routes(in.integer()),
        STATES.get(in.integer()),
        LOOPS.get(in.integer()),
        PackedSets.effects(in.integer()),
        STRATEGIES.get(in.integer()),
        in.flag() ? new ConditionalScope(SCOPES.get(in.integer()), readConditions(in)) : null,
        in.flag());
  }

  private static Encoder write(MethodId method, Encoder out) {
    return out.string(method.className()).string(method.name()).string(method.descriptor());
  }

  private static MethodId readId(Decoder in) {
    return new MethodId(in.string(), in.string(), in.string());
  }

  private static Encoder write(Position position, Encoder out) {
    return out.number(position.offset())
        .string(position.file())
        .number(Objects.requireNonNullElse(position.line(), Code.NO_LINE));
  }

  private static Position readPosition(MethodId method, Decoder in) {
    int offset = in.integer();
    String file = in.stringOrNull();
    int line = in.integer();
    return new Position(method, offset, file, line == Code.NO_LINE ? null : line);
  }
}
