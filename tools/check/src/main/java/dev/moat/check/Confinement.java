package dev.moat.check;

import static java.util.Objects.requireNonNull;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import dev.moat.api.SharedObject;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Demand;
import dev.moat.check.rules.Duty;
import dev.moat.check.rules.Rule;
import dev.moat.check.rules.Rules;
import dev.moat.report.Places;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/**
 * Checks that objects stay with one task. An object leaves its task in the one method where it
 * first becomes global, so each method of the inputs answers for its own sites, for what its
 * callees hand it, and for what it is given.
 */
final class Confinement {
  private static final Set<Route> SURE = Set.of(Route.THREAD, Route.STATIC, Route.NATIVE);

  private final Programs programs;
  private final Declarations declarations;
  private final Rules rules;
  private final Map<String, Optional<Rule>> byType = new HashMap<>();

  /** Where a method gets objects of a type that it does not make. */
  private record Arrival(String type, Position position) {}

  Confinement(Programs programs, Declarations declarations, Rules rules) {
    this.programs = programs;
    this.declarations = declarations;
    this.rules = rules;
  }

  List<Violation> check(Duty duty) {
    String parameter = requireNonNull(duty.parameter());
    return programs.search(
        duty.rule().throwingPaths(),
        moat -> parameter(moat, duty.method(), parameter, "", Confinement::isGlobal));
  }

  /** The rules of the confined types that the inputs declare, make or mention in a signature. */
  Set<Rule> typesInUse() {
    Set<Rule> used = new LinkedHashSet<>();
    for (String className : declarations.structure().inputClasses()) {
      ruleFor(className).ifPresent(used::add);
      declarations.mentionedTypes(className).forEach(type -> ruleFor(type).ifPresent(used::add));
    }
    return used;
  }

  /** Checks every method of the inputs for the objects of confined types. */
  List<Violation> checkTypes(boolean throwingPaths) {
    Predicate<String> confined =
        type -> ruleFor(type).filter(rule -> rule.throwingPaths() == throwingPaths).isPresent();
    Map<String, Boolean> holders = new HashMap<>();
    Predicate<String> holds = type -> holders.computeIfAbsent(type, key -> holds(key, confined));
    List<Violation> found = new ArrayList<>();
    for (MethodId method : programs.whole().methods()) {
      if ((declarations.access(method) & (Opcodes.ACC_ABSTRACT | Opcodes.ACC_BRIDGE)) == 0) {
        found.addAll(
            programs.search(throwingPaths, moat -> inMethod(moat, method, confined, holds)));
      }
    }
    return found;
  }

  /**
   * Any global route counts for an object that a method makes or reads. For a parameter a call of
   * unknown code does not, since the caller answers for that.
   */
  private List<Violation> inMethod(
      Moat moat, MethodId method, Predicate<String> confined, Predicate<String> holds) {
    List<Violation> found = new ArrayList<>();
    for (SiteVerdict site : moat.analyze(method).sites()) {
      if (site.scope() == Scope.GLOBAL && confined.test(site.type())) {
        worst(moat.explain(site), Confinement::isGlobal)
            .ifPresent(trace -> found.add(violation(method, site.type(), Names.of(site), trace)));
      }
    }
    Map<Arrival, List<Trace>> received = new LinkedHashMap<>();
    for (SharedObject object : moat.shared(method, confined)) {
      received
          .computeIfAbsent(
              new Arrival(object.type(), object.trace().steps().get(0).position()),
              key -> new ArrayList<>())
          .add(object.trace());
    }
    received.forEach(
        (arrival, traces) -> {
          String type = arrival.type();
          worst(traces, Confinement::isGlobal)
              .ifPresent(
                  trace -> found.add(violation(method, type, "a " + Places.brief(type), trace)));
        });
    declarations
        .parameters(method)
        .forEach(
            (parameter, type) -> {
              if (confined.test(type) || holds.test(type)) {
                found.addAll(
                    parameter(
                        moat,
                        method,
                        parameter,
                        confined.test(type) ? "" : ", which holds a confined object,",
                        SURE::contains));
              }
            });
    return found;
  }

  private List<Violation> parameter(
      Moat moat, MethodId method, String parameter, String remark, Predicate<Route> counts) {
    if (moat.summary(method).param(parameter).routes().stream().noneMatch(counts)) {
      return List.of();
    }
    String name = "parameter '" + declarations.sourceName(method, parameter) + "'" + remark;
    return worst(moat.explain(method, parameter), counts)
        .map(trace -> violation(method, parameter, name, trace))
        .stream()
        .toList();
  }

  private static Optional<Trace> worst(List<Trace> traces, Predicate<Route> counts) {
    return traces.stream()
        .filter(trace -> counts.test(trace.route()))
        .min(
            Comparator.comparing((Trace trace) -> trace.route() != Route.THREAD)
                .thenComparing(trace -> trace.route() != Route.STATIC));
  }

  private static boolean isGlobal(Route route) {
    return route.scope() == Scope.GLOBAL;
  }

  private static Violation violation(MethodId method, String subject, String name, Trace trace) {
    String fate =
        switch (trace.route()) {
          case THREAD, FINALIZER -> "is handed to another thread";
          case STATIC -> "is stored where every thread can reach it";
          default -> Escapes.verb(trace.route());
        };
    return Violation.of(
        Violation.Kind.CONFINED,
        method,
        Escapes.subject(subject, trace),
        Escapes.exit(trace),
        name + " must stay with one task, but in " + Names.brief(method) + " it " + fate,
        trace.steps());
  }

  private Optional<Rule> ruleFor(String type) {
    return byType.computeIfAbsent(
        type,
        name ->
            name.endsWith("[]")
                ? Optional.empty()
                : rules.inherited(name).stream()
                    .filter(rule -> rule.demand() == Demand.CONFINED && rule.method() == null)
                    .max(Comparator.comparing(Rule::throwingPaths)));
  }

  /** Whether a chain of declared fields leads from a type to a confined one. */
  private boolean holds(String type, Predicate<String> confined) {
    Set<String> seen = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(type.replace("[]", "")));
    while (!pending.isEmpty()) {
      String next = pending.remove();
      if (confined.test(next)) {
        return true;
      }
      if (seen.add(next) && !declarations.structure().isJdkClass(next)) {
        declarations
            .structure()
            .superclasses(next)
            .forEach(owner -> pending.addAll(declarations.fieldTypes(owner)));
      }
    }
    return false;
  }
}
