package dev.moat.api;

import static java.util.Objects.requireNonNull;

import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** The public sets of routes and of effects, and the ints into which the analysis packs them. */
final class PackedSets {
  private static final List<Set<Route>> ROUTE_SETS =
      IntStream.range(0, 1 << Route.values().length).mapToObj(PackedSets::unpackRoutes).toList();

  private static final Map<Effect, ObjectEffect> EFFECTS =
      Map.of(
          Effect.MUTATED,
          ObjectEffect.WRITE,
          Effect.LOCKED,
          ObjectEffect.LOCK,
          Effect.IDENTITY,
          ObjectEffect.IDENTITY);

  private static final List<Set<Effect>> EFFECT_SETS =
      IntStream.rangeClosed(0, ObjectEffect.ALL).mapToObj(PackedSets::unpackEffects).toList();

  private PackedSets() {}

  static Set<Route> routes(int packed) {
    return ROUTE_SETS.get(packed);
  }

  static Scope scope(int routes) {
    return Scope.of(routes(routes));
  }

  static int packRoutes(Set<Route> routes) {
    int packed = 0;
    for (Route route : routes) {
      packed |= EscapeRoute.valueOf(route.name()).bit();
    }
    return packed;
  }

  private static Set<Route> unpackRoutes(int packed) {
    Set<Route> routes = EnumSet.noneOf(Route.class);
    for (EscapeRoute route : EscapeRoute.values()) {
      if ((packed & route.bit()) != 0) {
        routes.add(Route.valueOf(route.name()));
      }
    }
    return Collections.unmodifiableSet(routes);
  }

  static Set<Effect> effects(int effects) {
    return EFFECT_SETS.get(effects);
  }

  static int packEffects(Set<Effect> effects) {
    return EFFECT_SETS.indexOf(effects);
  }

  private static Set<Effect> unpackEffects(int packed) {
    Set<Effect> effects = EnumSet.allOf(Effect.class);
    effects.removeIf(effect -> !requireNonNull(EFFECTS.get(effect)).in(packed));
    return Collections.unmodifiableSet(effects);
  }
}
