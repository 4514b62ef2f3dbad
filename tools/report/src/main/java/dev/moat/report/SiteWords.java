package dev.moat.report;

import dev.moat.api.Effect;
import dev.moat.api.Loop;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Strategy;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** A verdict in plain words: what it means, what else is known, and what a reader can do next. */
public final class SiteWords {
  private SiteWords() {}

  /** Such as {@code global by static, thread}. */
  static String verdict(Scope scope, Set<Route> routes) {
    return scope.label()
        + (routes.isEmpty()
            ? ""
            : routes.stream().map(Route::label).collect(Collectors.joining(", ", " by ", "")));
  }

  /** A sentence on what the scope means for the objects of a site. */
  public static String meaning(SiteVerdict site) {
    return switch (site.scope()) {
      case FRAME -> "It is garbage once this call ends, and no other thread sees it.";
      case CALLER -> "It may outlive this call, but only in the hands of the caller.";
      case GLOBAL ->
          site.routes().stream().anyMatch(SiteWords::isSeenToShare)
              ? "It may outlive this call and its callers, and other threads may see it."
              : "Moat loses sight of it, so must assume that it is kept. It may well not be.";
    };
  }

  /**
   * The facts that the analysis found. An object that escapes has its state, its strategy and all
   * effects by default, so those are left out.
   */
  public static List<Term> facts(SiteVerdict site) {
    List<Term> facts = new ArrayList<>();
    if (site.scope() == Scope.FRAME) {
      facts.add(new Term(site.state().label(), Meaning.of(site.state())));
      facts.add(new Term("strategy " + site.strategy().label(), Meaning.of(site.strategy())));
      for (Effect effect : site.effects().stream().sorted().toList()) {
        facts.add(new Term(effect.name().toLowerCase(Locale.ROOT), Meaning.of(effect)));
      }
    }
    if (site.loop() != Loop.NONE) {
      facts.add(new Term("loop " + site.loop().label(), Meaning.of(site.loop())));
    }
    return facts;
  }

  /** What to do about a site; empty if that depends on the {@linkplain #remedy(Route) route}. */
  public static Optional<String> remedy(SiteVerdict site) {
    if (!site.reachable()) {
      return Optional.of("Nothing, unless an --entry is missing.");
    }
    if (site.position().method().name().equals("<clinit>")) {
      return Optional.of("Nothing, as a rule: a class initialiser runs only once.");
    }
    return site.scope() == Scope.FRAME ? Optional.of(inFrame(site)) : Optional.empty();
  }

  /** What to do about an object that escapes by a route, in words that follow its trace. */
  public static String remedy(Route route) {
    return switch (route) {
      case RETURN ->
          "If it is hot, look at the callers: where they only read it, return the values or fill"
              + " an object that they pass in.";
      case THROW ->
          "Nothing, if it is made only to be thrown and that is rare. If it is hot, report the"
              + " outcome by a result instead.";
      case PARAM ->
          "It lives as long as the object that holds it. If it is hot, make it on first use, or"
              + " update the one that is already there.";
      case STATIC ->
          "Nothing, if it is meant to be kept, as in a cache. If not, remove the store at the last"
              + " step, and check that it is no leak.";
      case THREAD ->
          "Nothing, if the other thread needs it. If it is hot, hand over more work in each object.";
      case NATIVE ->
          "If the native method at the last step keeps nothing, say so in a model (--models)."
              + " In place of a handle, call the method directly.";
      case UNKNOWN_CALL ->
          "See whether the call at the last step really keeps it. If not, let Moat see its target:"
              + " by --classpath, by --world closed, or by a final class or method.";
      case FINALIZER -> "Replace finalize() by close() or a Cleaner.";
      case LIMIT ->
          "Moat reached one of its bounds at the last step. A smaller method, or fewer objects in"
              + " a chain, may let it follow.";
    };
  }

  private static boolean isSeenToShare(Route route) {
    return route == Route.STATIC || route == Route.THREAD || route == Route.FINALIZER;
  }

  private static String inFrame(SiteVerdict site) {
    String change =
        switch (site.kind()) {
          case LAMBDA -> "pass what it captures as arguments, so that one lambda serves all calls";
          case CONCAT -> "use its parts without joining them";
          case OBJECT, ARRAY -> replacement(site);
        };
    return "If it is hot, " + change + ".";
  }

  private static String replacement(SiteVerdict site) {
    if (site.strategy() == Strategy.SCALAR) {
      return "keep its contents in local variables, or try moat optimize";
    }
    return site.loop() == Loop.CARRIED
        ? "take the objects from a pool, and give them back when the call ends"
        : "reset and reuse one object, which no other running call may share";
  }
}
