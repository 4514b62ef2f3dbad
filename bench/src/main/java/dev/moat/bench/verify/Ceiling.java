package dev.moat.bench.verify;

import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The most that any analysis could prove about a run: the sites that ran and were never seen to
 * outlive their frame. String builders are the easy bulk, and are left out.
 *
 * @param executed the sites that ran, string builders aside
 * @param refuted the sites that are said to stay, but were seen to escape
 * @param captures those of the report that ran, if the run was made with that report
 * @param capturedBytes their bytes, scaled up from the calls that were watched
 */
public record Ceiling(
    List<Ceiling.Site> sites,
    long executed,
    long allBytes,
    List<Place> refuted,
    long captures,
    long capturedBytes) {
  private static final Set<String> BUILDERS =
      Set.of("java.lang.StringBuilder", "java.lang.StringBuffer");

  /** A site of the ceiling. */
  public record Site(ReportClaims.Site verdict, long bytes) {
    public boolean proven() {
      return verdict.claims().contains(Claim.FRAME);
    }

    boolean provenWithConditions() {
      return proven() || verdict.claims().contains(Claim.CONDITIONAL);
    }

    /** Why it is not proven. */
    public String cause() {
      return String.join("+", verdict.routes());
    }
  }

  /** The verdicts may be newer than the profile, as long as they are about the same jars. */
  public static Ceiling of(ReportClaims verdicts, Profile profile) {
    Map<Place, ReportClaims.Site> byPlace = new HashMap<>();
    Set<List<Place>> claimed = new HashSet<>();
    for (ReportClaims.OfClass type : verdicts.classes().values()) {
      type.sites().forEach(site -> byPlace.put(site.place(), site));
      type.captures().stream()
          .filter(capture -> capture.call().claims().contains(Claim.CAPTURE))
          .forEach(capture -> claimed.add(List.of(capture.call().place(), capture.origin())));
    }
    List<Site> sites = new ArrayList<>();
    List<Place> refuted = new ArrayList<>();
    long executed = 0;
    long allBytes = 0;
    for (Profile.Site seen : profile.sites()) {
      ReportClaims.Site verdict = byPlace.get(seen.place());
      if (verdict == null) {
        throw new IllegalArgumentException("the report has no site " + seen.place());
      }
      if (seen.escaped() && verdict.claims().contains(Claim.FRAME)) {
        refuted.add(seen.place());
      }
      if (!BUILDERS.contains(verdict.type())) {
        executed++;
        allBytes += seen.bytes();
        if (seen.stayed()) {
          sites.add(new Site(verdict, seen.bytes()));
        }
      }
    }
    List<Profile.Capture> captures =
        profile.captures().stream()
            .filter(capture -> capture.bytes() > 0)
            .filter(capture -> claimed.contains(List.of(capture.call(), capture.origin())))
            .toList();
    long capturedBytes =
        captures.stream()
            .mapToLong(capture -> capture.bytes() * capture.calls() / capture.watchedCalls())
            .sum();
    return new Ceiling(sites, executed, allBytes, refuted, captures.size(), capturedBytes);
  }

  /** The ceiling of two runs together. */
  Ceiling plus(Ceiling other) {
    return new Ceiling(
        joined(sites, other.sites),
        executed + other.executed,
        allBytes + other.allBytes,
        joined(refuted, other.refuted),
        captures + other.captures,
        capturedBytes + other.capturedBytes);
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
