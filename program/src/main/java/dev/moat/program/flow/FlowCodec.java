package dev.moat.program.flow;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.List;

/** The stored form of a flow. */
public final class FlowCodec {
  private enum Tag {
    ALLOCATE,
    SHARED,
    MERGE,
    CAST,
    LOAD,
    STORE,
    LOAD_STATIC,
    STORE_STATIC,
    CALL,
    RETURN,
    THROW,
    EFFECTS,
    ESCAPE
  }

  private static final List<Tag> TAGS = List.of(Tag.values());
  private static final List<Step.Dispatch> DISPATCHES = List.of(Step.Dispatch.values());

  private FlowCodec() {}

  public static Encoder write(Flow flow, Encoder out) {
    Flow.Failure failure = flow.failure();
    out.flag(failure != null);
    if (failure != null) {
      return out.number(failure.route().ordinal()).string(failure.message());
    }
    return out.number(flow.valueCount()).list(flow.steps(), step -> write(step, out));
  }

  public static Flow read(Decoder in) {
    if (in.flag()) {
      return Flow.failed(EscapeRoute.GLOBAL.get(in.integer()), in.string());
    }
    return new Flow(in.integer(), in.list(() -> readStep(in)), null);
  }

  private static void write(Step step, Encoder out) {
    out.number(step.at());
    if (step instanceof Step.Call call) {
      tag(out, Tag.CALL)
          .number(call.dispatch().ordinal())
          .method(call.method())
          .integers(call.arguments())
          .number(call.result());
      write(call.handlers(), out).number(call.occurrence());
    } else if (step instanceof Step.Load load) {
      tag(out, Tag.LOAD).number(load.target()).number(load.base()).field(load.field());
    } else if (step instanceof Step.Store store) {
      tag(out, Tag.STORE).number(store.base()).field(store.field()).number(store.value());
    } else if (step instanceof Step.Allocate allocate) {
      tag(out, Tag.ALLOCATE)
          .number(allocate.target())
          .string(allocate.type())
          .number(allocate.occurrence());
    } else if (step instanceof Step.Shared shared) {
      tag(out, Tag.SHARED).number(shared.target()).string(shared.exactType());
    } else if (step instanceof Step.Merge merge) {
      tag(out, Tag.MERGE).number(merge.target()).integers(merge.sources());
    } else if (step instanceof Step.Cast cast) {
      tag(out, Tag.CAST).number(cast.target()).number(cast.source()).string(cast.type());
    } else if (step instanceof Step.LoadStatic load) {
      tag(out, Tag.LOAD_STATIC).number(load.target()).field(load.field());
    } else if (step instanceof Step.StoreStatic store) {
      tag(out, Tag.STORE_STATIC).field(store.field()).number(store.value());
    } else if (step instanceof Step.Return exit) {
      tag(out, Tag.RETURN).number(exit.value());
    } else if (step instanceof Step.Throw exit) {
      write(exit.handlers(), tag(out, Tag.THROW).number(exit.value()));
    } else if (step instanceof Step.Effects effects) {
      tag(out, Tag.EFFECTS).number(effects.value()).number(effects.effects());
    } else {
      Step.Escape escape = (Step.Escape) step;
      tag(out, Tag.ESCAPE).number(escape.value()).number(escape.route().ordinal());
    }
  }

  private static Step readStep(Decoder in) {
    int at = in.integer();
    return switch (TAGS.get(in.integer())) {
      case CALL ->
          new Step.Call(
              at,
              DISPATCHES.get(in.integer()),
              in.method(),
              in.integers(),
              in.integer(),
              readHandlers(in),
              in.integer());
      case LOAD -> new Step.Load(at, in.integer(), in.integer(), in.field());
      case STORE -> new Step.Store(at, in.integer(), in.field(), in.integer());
      case ALLOCATE -> new Step.Allocate(at, in.integer(), in.string(), in.integer());
      case SHARED -> new Step.Shared(at, in.integer(), in.stringOrNull());
      case MERGE -> new Step.Merge(at, in.integer(), in.integers());
      case CAST -> new Step.Cast(at, in.integer(), in.integer(), in.string());
      case LOAD_STATIC -> new Step.LoadStatic(at, in.integer(), in.field());
      case STORE_STATIC -> new Step.StoreStatic(at, in.field(), in.integer());
      case RETURN -> new Step.Return(at, in.integer());
      case THROW -> new Step.Throw(at, in.integer(), readHandlers(in));
      case EFFECTS -> new Step.Effects(at, in.integer(), in.integer());
      case ESCAPE -> new Step.Escape(at, in.integer(), EscapeRoute.GLOBAL.get(in.integer()));
    };
  }

  private static Encoder tag(Encoder out, Tag tag) {
    return out.number(tag.ordinal());
  }

  private static Encoder write(List<Step.Handler> handlers, Encoder out) {
    return out.list(handlers, handler -> out.string(handler.type()).number(handler.target()));
  }

  private static List<Step.Handler> readHandlers(Decoder in) {
    return in.list(() -> new Step.Handler(in.string(), in.integer()));
  }
}
