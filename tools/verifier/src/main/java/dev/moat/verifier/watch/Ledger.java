package dev.moat.verifier.watch;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.Profile.Finding;
import dev.moat.verifier.probe.Call;
import dev.moat.verifier.probe.MethodProbe.Parameter;
import dev.moat.verifier.probe.Probes;
import dev.moat.verifier.probe.Source;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/** What has been checked, and what came of it. A claim is contradicted at most once. */
public final class Ledger {
  /** A claim about a source or a parameter. */
  private record Key(Claim claim, Object subject) {}

  private final Map<Key, AtomicLong> checks = new ConcurrentHashMap<>();
  private final Map<Key, Finding> contradictions = new ConcurrentHashMap<>();
  private final Map<Key, Finding> suspects = new ConcurrentHashMap<>();
  private final Set<Key> excused = ConcurrentHashMap.newKeySet();
  private final Consumer<Finding> alarm;

  /** The alarm is told of each contradiction at once, since the program may never end. */
  public Ledger(Consumer<Finding> alarm) {
    this.alarm = alarm;
  }

  void checked(Claim claim, Object subject) {
    checks.computeIfAbsent(new Key(claim, subject), key -> new AtomicLong()).incrementAndGet();
  }

  boolean isContradicted(Claim claim, Object subject) {
    return contradictions.containsKey(new Key(claim, subject));
  }

  void contradict(Claim claim, Source source, String event) {
    contradict(new Key(claim, source), source.verdict.place(), source.describe() + " " + event);
  }

  /** An object of a source has left its frame, which may or may not be against a claim. */
  void escaped(Source source, String event) {
    source.escaped = true;
    source.decided.incrementAndGet();
    if (source.mustStay()) {
      contradict(
          source.staying(),
          source,
          source.claims(Claim.CONDITIONAL) ? event + ", though the conditions held" : event);
    }
  }

  void kept(Parameter parameter, String holder) {
    contradict(
        new Key(Claim.BORROWED, parameter),
        parameter.method().place,
        parameter.name() + " was kept by " + holder);
  }

  /** Returns whether the suspicion is new. */
  boolean suspect(Parameter parameter, String holder) {
    String message = parameter.name() + " may have been kept by " + holder;
    Finding finding = new Finding(Claim.BORROWED, parameter.method().place, message);
    return suspects.putIfAbsent(new Key(Claim.BORROWED, parameter), finding) == null;
  }

  /** A short walk can miss the second way to a parameter, which explains any suspicion. */
  void excuse(Parameter parameter) {
    excused.add(new Key(Claim.BORROWED, parameter));
  }

  private void contradict(Key key, Place place, String message) {
    Finding finding = new Finding(key.claim(), place, message);
    if (contradictions.putIfAbsent(key, finding) == null) {
      alarm.accept(finding);
    }
  }

  public Profile profile(Probes probes) {
    probes.sites.all().stream()
        .filter(site -> site.claims(Claim.UNREACHABLE))
        .forEach(site -> checks.put(new Key(Claim.UNREACHABLE, site), new AtomicLong(1)));
    Map<Key, Finding> unconfirmed = new HashMap<>(suspects);
    unconfirmed.keySet().removeAll(contradictions.keySet());
    unconfirmed.keySet().removeAll(excused);
    return new Profile(
        sites(probes),
        captures(probes),
        Arrays.stream(Claim.values()).map(this::tally).toList(),
        sorted(contradictions.values()),
        sorted(unconfirmed.values()),
        probes.skipped(),
        probes.conditions.counts());
  }

  private Profile.Tally tally(Claim claim) {
    long[] counts =
        checks.entrySet().stream()
            .filter(entry -> entry.getKey().claim() == claim)
            .mapToLong(entry -> entry.getValue().get())
            .toArray();
    return new Profile.Tally(claim, counts.length, Arrays.stream(counts).sum());
  }

  private static List<Profile.Site> sites(Probes probes) {
    return probes.sites.all().stream()
        .filter(site -> site.objects.get() > 0)
        .map(
            site ->
                new Profile.Site(
                    site.verdict.place(),
                    site.objects.get(),
                    site.bytes.get(),
                    site.decided.get(),
                    site.escaped))
        .sorted(Comparator.comparing(Profile.Site::place))
        .toList();
  }

  private static List<Profile.Capture> captures(Probes probes) {
    List<Profile.Capture> captures = new ArrayList<>();
    for (Call call : probes.calls.all()) {
      for (Source capture : call.runs.get() > 0 ? call.captures : List.<Source>of()) {
        if (capture.claims(Claim.CONDITIONAL)) {
          continue;
        }
        captures.add(
            new Profile.Capture(
                capture.verdict.place(),
                Objects.requireNonNull(capture.origin).place,
                call.runs.get(),
                call.watchedRuns.get(),
                capture.bytes.get()));
      }
    }
    captures.sort(
        Comparator.comparing(Profile.Capture::call).thenComparing(Profile.Capture::origin));
    return captures;
  }

  private static List<Finding> sorted(Collection<Finding> findings) {
    return findings.stream()
        .sorted(Comparator.comparing(Finding::place).thenComparing(Finding::toString))
        .toList();
  }
}
