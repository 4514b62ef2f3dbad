package dev.moat.report;

import dev.moat.api.Reopening;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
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
