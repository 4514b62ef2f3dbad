package dev.moat.report;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.api.MethodReport;
import dev.moat.api.Report;
import dev.moat.api.SiteVerdict;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The bytes of a profile, shared out among the sites of a report. */
public final class SiteBytes {
  private final Map<MethodId, List<SiteVerdict>> sites = new LinkedHashMap<>();
  private final Map<SiteVerdict, Long> bytes = new HashMap<>();
  private final Set<SiteVerdict> stayed = new HashSet<>();
  private final long total;

  public SiteBytes(Report report, AllocationProfile profile) {
    for (MethodReport method : report.methods()) {
      sites.put(method.summary().method(), method.sites());
    }
    for (Entry entry : profile.entries()) {
      // A lambda or a concatenation is allocated by the JDK, some frames below its site.
      entry.stack().stream()
          .filter(frame -> sites.containsKey(frame.method()))
          .findFirst()
          .flatMap(frame -> siteOf(frame, entry))
          .ifPresent(site -> add(site, entry));
    }
    total = profile.entries().stream().mapToLong(Entry::bytes).sum();
  }

  /** All bytes of the profile, those outside the sites included. */
  public long total() {
    return total;
  }

  /** The sites that the profile has, the most bytes first. */
  public List<SiteVerdict> ranked() {
    return sites.values().stream()
        .flatMap(List::stream)
        .filter(bytes::containsKey)
        .sorted(Comparator.comparingLong(this::of).reversed())
        .toList();
  }

  public long of(SiteVerdict site) {
    return bytes.getOrDefault(site, 0L);
  }

  /** Whether its objects were watched, and never seen to leave their frame. */
  public boolean stayed(SiteVerdict site) {
    return stayed.contains(site);
  }

  /** An agent that rewrites a method shifts its offsets, but keeps its lines. */
  private Optional<SiteVerdict> siteOf(Frame frame, Entry entry) {
    List<SiteVerdict> onLine =
        sites.getOrDefault(frame.method(), List.of()).stream()
            .filter(site -> frame.line() == null || frame.line().equals(site.position().line()))
            .toList();
    List<SiteVerdict> ofType =
        onLine.stream().filter(site -> site.type().equals(entry.type())).toList();
    if (ofType.size() == 1 && frame.line() != null && frame.equals(entry.stack().get(0))) {
      return Optional.of(ofType.get(0));
    }
    // Kotlin's inline code runs under another line than its site has.
    return sites.getOrDefault(frame.method(), List.of()).stream()
        .filter(site -> site.position().offset() == frame.offset())
        .filter(site -> onLine.contains(site) || site.type().equals(entry.type()))
        .findFirst();
  }

  private void add(SiteVerdict site, Entry entry) {
    bytes.merge(site, entry.bytes(), Long::sum);
    if (entry.stayed()) {
      stayed.add(site);
    }
  }
}
