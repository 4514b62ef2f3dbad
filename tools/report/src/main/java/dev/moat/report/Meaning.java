package dev.moat.report;

import dev.moat.api.Effect;
import dev.moat.api.Loop;
import dev.moat.api.Ownership;
import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.ResultOwnership;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.State;
import dev.moat.api.Strategy;
import java.util.Comparator;
import java.util.Locale;

/** The few words that stand beside a label in every report. */
public final class Meaning {
  private Meaning() {}

  public static String of(Scope scope) {
    return switch (scope) {
      case FRAME -> "never outlives its call";
      case CALLER -> "gets out only to the caller";
      case GLOBAL -> "may be kept anywhere";
    };
  }

  static String ofParameter(Scope scope) {
    return scope == Scope.FRAME ? "is not kept by this call" : of(scope);
  }

  public static String of(Route route) {
    return switch (route) {
      case RETURN -> "returned, or held by the result";
      case THROW -> "thrown, or held by an exception";
      case PARAM -> "stored in an object that the caller passed in";
      case STATIC -> "stored in a static field or a shared object";
      case THREAD -> "handed to another thread";
      case NATIVE -> "handed to native code or a handle";
      case UNKNOWN_CALL -> "passed to a call that may run unknown code";
      case FINALIZER -> "has a finalizer, or its holder has";
      case LIMIT -> "too intricate to follow";
    };
  }

  public static String of(Strategy strategy) {
    return switch (strategy) {
      case SCALAR -> "its fields can become local variables";
      case STACK -> "needs an address, and fits one slot in the frame";
      case ARENA -> "dies with the frame, but its size or count varies";
      case HEAP -> "may outlive the frame";
    };
  }

  static String of(State state) {
    return switch (state) {
      case NO_ESCAPE -> "no call receives it, once small ones are inlined";
      case ARG_ESCAPE -> "lent to a call, which does not keep it";
      case GLOBAL_ESCAPE -> "may outlive the frame";
    };
  }

  static String of(Loop loop) {
    return switch (loop) {
      case NONE -> "made at most once in a call";
      case ITERATION -> "made in a loop, and each is dead before the next";
      case CARRIED -> "a call may make many, and several may be alive at once";
    };
  }

  static String of(Effect effect) {
    return switch (effect) {
      case MUTATED -> "may be written after it is constructed";
      case LOCKED -> "may be synchronized on";
      case IDENTITY -> "its address may matter, as for == or an identity hash";
    };
  }

  static String of(Ownership ownership) {
    return switch (ownership) {
      case BORROWED -> "the method leaves no new reference to it behind";
      case OWNED -> "the method may store, return or throw it";
    };
  }

  static String of(ResultOwnership.Kind kind) {
    return switch (kind) {
      case FRESH -> "null, or a new object that only the caller gets";
      case ALIAS -> "may be that parameter itself";
      case VIEW -> "may be an object that the parameter holds";
      case SHARED -> "may be an object that other code can reach";
    };
  }

  /** The world that the verdicts of a report hold in. */
  public static String ofWorld(Report report) {
    Reopening.Extent extent =
        report.reopened().stream()
            .map(Reopening::extent)
            .max(Comparator.naturalOrder())
            .orElse(Reopening.Extent.PACKAGE);
    return switch (extent) {
      case PACKAGE -> report.world().name().toLowerCase(Locale.ROOT) + " world";
      case LIBRARIES -> "closed world, with libraries reopened";
      case WORLD -> "reopened, so open world";
    };
  }
}
