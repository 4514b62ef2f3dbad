package dev.moat.check;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Trace;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The scopes of the sites at one time. Lines move, so sites go by method and type, and a pin breaks
 * when such a group loses a site of a narrow scope and gains one of a wider.
 */
final class Pins {
  static final String WORD = "pin";

  private final Map<List<String>, List<Scope>> scopes = new HashMap<>();

  /** The scopes of today. A group that is all global cannot get worse. */
  static Pins of(Report report) {
    Pins pins = new Pins();
    groups(report)
        .forEach(
            (group, sites) -> {
              if (sites.stream().anyMatch(site -> site.scope() != Scope.GLOBAL)) {
                pins.scopes.put(group, sites.stream().map(SiteVerdict::scope).toList());
              }
            });
    return pins;
  }

  /** Takes a line of a baseline, and tells whether it was well formed. */
  boolean read(List<String> words) {
    List<Scope> listed = new ArrayList<>();
    for (String word : words.subList(Math.min(3, words.size()), words.size())) {
      Arrays.stream(Scope.values())
          .filter(scope -> scope.label().equals(word))
          .forEach(listed::add);
    }
    if (listed.isEmpty() || listed.size() != words.size() - 3) {
      return false;
    }
    scopes.put(List.of(words.get(1), words.get(2)), listed);
    return true;
  }

  List<List<String>> lines() {
    List<List<String>> lines = new ArrayList<>();
    scopes.forEach(
        (group, listed) ->
            lines.add(
                Stream.of(Stream.of(WORD), group.stream(), listed.stream().map(Scope::label))
                    .flatMap(words -> words)
                    .toList()));
    return lines;
  }

  List<Violation> check(Moat moat) {
    List<Violation> found = new ArrayList<>();
    groups(moat.report())
        .forEach(
            (group, sites) -> {
              List<Scope> pinned = scopes.getOrDefault(group, List.of());
              Set<SiteVerdict> blamed = new HashSet<>();
              for (Scope scope : List.of(Scope.FRAME, Scope.CALLER)) {
                widened(pinned, sites, scope).stream()
                    .filter(blamed::add)
                    .forEach(site -> found.add(violation(moat, site, scope)));
              }
            });
    return found;
  }

  /**
   * The sites that have gone past a scope. Those whose place in the group was within it go first.
   */
  private static List<SiteVerdict> widened(
      List<Scope> pinned, List<SiteVerdict> sites, Scope scope) {
    Predicate<Scope> within = other -> other.compareTo(scope) <= 0;
    long withinBefore = pinned.stream().filter(within).count();
    long withinNow = sites.stream().map(SiteVerdict::scope).filter(within).count();
    long lost = withinBefore - withinNow;
    long gained = (sites.size() - withinNow) - (pinned.size() - withinBefore);
    return IntStream.range(0, sites.size())
        .filter(i -> !within.test(sites.get(i).scope()))
        .boxed()
        .sorted(Comparator.comparing(i -> i >= pinned.size() || !within.test(pinned.get(i))))
        .limit(Math.max(0, Math.min(lost, gained)))
        .map(sites::get)
        .toList();
  }

  private static Violation violation(Moat moat, SiteVerdict site, Scope pinned) {
    MethodId method = site.position().method();
    Trace trace = moat.explain(site).get(0);
    return Violation.of(
        Violation.Kind.PINNED,
        method,
        site.type(),
        site.position(),
        Names.of(site)
            + " in "
            + Names.brief(method)
            + " was pinned as "
            + pinned.label()
            + ", but now "
            + Escapes.verb(trace.route()),
        trace.steps());
  }

  private static Map<List<String>, List<SiteVerdict>> groups(Report report) {
    return report.sites().stream()
        .collect(
            Collectors.groupingBy(
                site -> List.of(Names.stable(site.position().method()), Names.stable(site.type())),
                LinkedHashMap::new,
                Collectors.toList()));
  }
}
