package dev.moat.verifier.probe;

import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** Every probe. Those of a class are made when it first loads, and shared by all its loaders. */
public final class Probes {
  public final Registry<MethodProbe> methods = new Registry<>();
  public final Registry<Source> sites = new Registry<>();
  public final Registry<Call> calls = new Registry<>();
  public final Registry<CapturedSite> origins = new Registry<>();
  public final ConditionProbes conditions = new ConditionProbes();

  private final ReportClaims verdicts;
  private final Map<String, Map<Place, CapturedSite>> originsByClass = new HashMap<>();
  private final Map<Place, MethodProbe> byMethod = new ConcurrentHashMap<>();
  private final NavigableMap<String, String> skipped = new ConcurrentSkipListMap<>();

  public Probes(ReportClaims verdicts) {
    this.verdicts = verdicts;
    for (ReportClaims.OfClass type : verdicts.classes().values()) {
      type.captures().forEach(capture -> origin(capture.origin()));
      type.captures().forEach(capture -> capture.call().conditions().forEach(conditions::add));
      type.sites().forEach(site -> site.conditions().forEach(conditions::add));
    }
  }

  public boolean isInput(String className) {
    return verdicts.classes().containsKey(className);
  }

  /** The classes that hold the origin of some capture. */
  public Set<String> originClasses() {
    return originsByClass.keySet();
  }

  /** The origins in a method, by offset. */
  public Map<Integer, CapturedSite> originsIn(Place method) {
    Map<Integer, CapturedSite> found = new HashMap<>();
    originsByClass
        .getOrDefault(method.className(), Map.of())
        .forEach(
            (place, origin) -> {
              if (inOneMethod(place, method)) {
                found.put(place.offset(), origin);
              }
            });
    return found;
  }

  /** The probe of a method, or null if its class is not among the inputs. */
  public @Nullable MethodProbe of(Place method) {
    ReportClaims.OfClass claims = verdicts.classes().get(method.className());
    return claims == null ? null : byMethod.computeIfAbsent(method, key -> create(key, claims));
  }

  /** Notes that a class or method runs unwatched. */
  public void skip(String name, String reason) {
    skipped.put(name, reason);
  }

  /** Whether a class, or a method of it, runs unwatched. */
  public boolean isSkipped(String className) {
    String next = skipped.ceilingKey(className + "#");
    return skipped.containsKey(className) || (next != null && next.startsWith(className + "#"));
  }

  public List<Profile.Skipped> skipped() {
    return skipped.entrySet().stream()
        .map(entry -> new Profile.Skipped(entry.getKey(), entry.getValue()))
        .toList();
  }

  private MethodProbe create(Place place, ReportClaims.OfClass claims) {
    List<String> borrowed =
        claims.parameters().stream()
            .filter(parameter -> inOneMethod(parameter.method(), place))
            .map(ReportClaims.Borrowed::name)
            .toList();
    MethodProbe method = methods.add(number -> new MethodProbe(number, place, borrowed));
    for (ReportClaims.Site site : claims.sites()) {
      if (inOneMethod(site.place(), place)) {
        method.sites.put(
            site.place().offset(),
            sites.add(
                number ->
                    new Source(number, method, site, null, conditions.of(site.conditions()))));
      }
    }
    for (ReportClaims.Capture capture : claims.captures()) {
      if (inOneMethod(capture.call().place(), place)) {
        Call call =
            method.calls.computeIfAbsent(
                capture.call().place().offset(),
                offset -> calls.add(number -> new Call(number, method)));
        call.captures.add(
            new Source(
                call.number,
                method,
                capture.call(),
                origin(capture.origin()),
                conditions.of(capture.call().conditions())));
      }
    }
    return method;
  }

  private CapturedSite origin(Place place) {
    return originsByClass
        .computeIfAbsent(place.className(), name -> new TreeMap<>())
        .computeIfAbsent(place, key -> origins.add(number -> new CapturedSite(number, key)));
  }

  private static boolean inOneMethod(Place first, Place second) {
    return first.method().equals(second.method()) && first.descriptor().equals(second.descriptor());
  }
}
