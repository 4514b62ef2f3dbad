package dev.moat.program.flow;

import static java.util.stream.Collectors.joining;

import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/**
 * A flow as text, one step a line. Parameters are {@code this} and {@code pN}, other values are
 * {@code vN}, and {@code _} is null or a primitive.
 */
public final class FlowText {
  private final Member member;

  private FlowText(Member member) {
    this.member = member;
  }

  public static String of(Flow flow, Member member) {
    if (flow.failure() != null) {
      return "failed: " + flow.failure().message() + "\n";
    }
    FlowText text = new FlowText(member);
    return flow.steps().stream().map(step -> text.step(step) + "\n").collect(joining());
  }

  /** A constant as reports spell it, such as {@code unknown-call}. */
  public static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static String routes(int routes) {
    return EscapeRoute.unpack(routes).stream().map(FlowText::word).collect(joining(", "));
  }

  /** The effects on an object itself, then those on what it holds. */
  public static String effects(int effects) {
    String own = ownEffects(effects);
    String held = ownEffects(ObjectEffect.forContents(effects));
    return held.isEmpty() ? own : (own + " (contents: " + held + ")").strip();
  }

  private static String ownEffects(int effects) {
    return Arrays.stream(ObjectEffect.values())
        .filter(effect -> effect.in(effects))
        .map(FlowText::word)
        .collect(joining(", "));
  }

  /** What follows the holder in an access: {@code .name} or {@code []}. */
  public static String access(FieldRef field) {
    return field.isElement() ? field.name() : "." + field.name();
  }

  private String step(Step step) {
    if (step instanceof Step.Allocate made) {
      return define(made.target()) + "new " + Types.simpleName(made.type());
    } else if (step instanceof Step.Shared shared) {
      String type = shared.exactType();
      return define(shared.target())
          + "shared"
          + (type == null ? "" : " " + Types.simpleName(type));
    } else if (step instanceof Step.Merge merge) {
      return define(merge.target()) + "merge" + values(merge.sources());
    } else if (step instanceof Step.Cast cast) {
      return define(cast.target())
          + "("
          + Types.simpleName(cast.type())
          + ") "
          + value(cast.source());
    } else if (step instanceof Step.Load load) {
      return define(load.target()) + value(load.base()) + access(load.field());
    } else if (step instanceof Step.Store store) {
      return value(store.base()) + access(store.field()) + " = " + value(store.value());
    } else if (step instanceof Step.LoadStatic load) {
      return define(load.target()) + load.field();
    } else if (step instanceof Step.StoreStatic store) {
      return store.field() + " = " + value(store.value());
    } else if (step instanceof Step.Call call) {
      String target = word(call.dispatch()) + " " + call.method().shortName();
      return define(call.result()) + target + values(call.arguments()) + handlers(call.handlers());
    } else if (step instanceof Step.Return exit) {
      return "return " + value(exit.value());
    } else if (step instanceof Step.Throw exit) {
      return "throw " + value(exit.value()) + handlers(exit.handlers());
    } else if (step instanceof Step.Escape escape) {
      return "escape " + value(escape.value()) + " by " + word(escape.route());
    }
    Step.Effects touched = (Step.Effects) step;
    return "effects on " + value(touched.value()) + ": " + effects(touched.effects());
  }

  private String handlers(List<Step.Handler> handlers) {
    return handlers.stream()
        .map(
            handler -> " catch " + Types.simpleName(handler.type()) + " " + value(handler.target()))
        .collect(joining());
  }

  private String define(int target) {
    return target == Step.NONE ? "" : value(target) + " = ";
  }

  private String values(int[] values) {
    return Arrays.stream(values).mapToObj(this::value).collect(joining(", ", "(", ")"));
  }

  private String value(int value) {
    if (value == Step.NONE) {
      return "_";
    }
    int parameters = member.parameterTypes().length;
    return value < parameters ? member.parameterName(value) : "v" + (value - parameters);
  }
}
