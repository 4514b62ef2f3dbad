package dev.moat.local;

import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.local.facts.MethodDetails;
import dev.moat.local.facts.PointRecorder;
import dev.moat.local.verdict.Refinement;
import dev.moat.local.verdict.Refinement.Verdict;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.Site;
import dev.moat.program.edit.compare.BodyComparison;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The facts of a body that a client built, weakened until they also hold for the method's class
 * file. Sites and parameters get the worse of their two answers. If a flow is lost, nothing is
 * known of any program point, and a site that the class file does not have escapes.
 *
 * @param lostFlow what the body lacks, for users; null if it lacks nothing
 */
public record CheckedBody(MethodDetails details, @Nullable String lostFlow) {

  public static CheckedBody of(
      Member member, MethodDetails body, MethodDetails file, BodyComparison comparison) {
    // Each operation may be in place and a flow still be cut, as by a cast that must fail.
    String lost = comparison.lostFlow();
    lost = lost != null ? lost : deadOperation(body, file, comparison.originals());
    lost = lost != null ? lost : narrowerSite(body, file, comparison.originals());
    BottomUpVerdicts bottomUp = join(member, body.bottomUp(), file.bottomUp());
    lost = lost != null ? lost : narrowerParameter(member, body.bottomUp(), bottomUp);

    SortedMap<Integer, Verdict> sites = new TreeMap<>();
    for (Site site : body.code().sites()) {
      List<Verdict> others = counterparts(site, body.code(), file, comparison);
      Verdict own = body.refinement().site(site.ordinal());
      sites.put(
          site.ordinal(),
          others.isEmpty() && lost != null
              ? own.join(Verdict.UNKNOWN)
              : others.stream().reduce(own, Verdict::join));
    }
    Refinement refinement = new Refinement(sites, List.of(), body.refinement().deep());
    return new CheckedBody(
        lost == null
            ? body.with(bottomUp, refinement)
            : new MethodDetails(
                body.code(), body.body(), bottomUp, refinement, null, new PointRecorder(0)),
        lost);
  }

  /**
   * The verdicts of the class file's sites that a site of the body may stand for. If the comparison
   * paired no operations, those are all the sites that allocate the same type.
   */
  private static List<Verdict> counterparts(
      Site site, Code body, MethodDetails file, BodyComparison comparison) {
    Integer original = comparison.originals().get(site.ordinal());
    if (original != null) {
      return List.of(file.refinement().site(original));
    }
    List<Site> candidates = alike(site, file.code());
    return !comparison.originals().isEmpty() || alike(site, body).size() > candidates.size()
        ? List.of()
        : candidates.stream().map(other -> file.refinement().site(other.ordinal())).toList();
  }

  private static List<Site> alike(Site site, Code code) {
    return code.sites().stream()
        .filter(other -> other.kind() == site.kind() && other.type().equals(site.type()))
        .toList();
  }

  private static @Nullable String deadOperation(
      MethodDetails body, MethodDetails file, Map<Integer, Integer> originals) {
    Set<Integer> running = new HashSet<>();
    originals.keySet().stream().filter(body::mayRun).map(originals::get).forEach(running::add);
    return originals.values().stream()
        .filter(at -> file.isInterpreted() && file.mayRun(at) && !running.contains(at))
        .findFirst()
        .map(at -> "the body never gets to what is " + BodyComparison.where(file.code(), at))
        .orElse(null);
  }

  private static @Nullable String narrowerSite(
      MethodDetails body, MethodDetails file, Map<Integer, Integer> originals) {
    for (Map.Entry<Integer, Verdict> site : body.refinement().sites().entrySet()) {
      Integer original = originals.get(site.getKey());
      if (original != null && isNarrower(site.getValue(), file.refinement().site(original))) {
        return "the body shows less of what happens to the object made "
            + BodyComparison.where(file.code(), original);
      }
    }
    return null;
  }

  private static boolean isNarrower(Verdict own, Verdict other) {
    return VerdictRefinement.isNarrower(own.routes(), other.routes())
        || (own.routes() == 0 && !own.join(other).equals(own));
  }

  private static @Nullable String narrowerParameter(
      Member member, BottomUpVerdicts own, BottomUpVerdicts joined) {
    List<BottomUpVerdicts.Parameter> parameters = own.parametersOf(member);
    for (int i = 0; i < parameters.size(); i++) {
      BottomUpVerdicts.Parameter mine = parameters.get(i);
      BottomUpVerdicts.Parameter both = joined.parametersOf(member).get(i);
      if (VerdictRefinement.isNarrower(mine.routes(), both.routes())
          || VerdictRefinement.isNarrower(mine.contentRoutes(), both.contentRoutes())) {
        return "the body shows less than the class file of what happens to "
            + member.parameterName(mine.position());
      }
    }
    return null;
  }

  private static BottomUpVerdicts join(
      Member member, BottomUpVerdicts body, BottomUpVerdicts file) {
    if (body.unknown() != null) {
      return body;
    }
    List<BottomUpVerdicts.Parameter> others = file.parametersOf(member);
    List<BottomUpVerdicts.Parameter> parameters = new ArrayList<>();
    for (int i = 0; i < others.size(); i++) {
      parameters.add(join(body.parameters().get(i), others.get(i)));
    }
    BottomUpVerdicts.Result result =
        new BottomUpVerdicts.Result(
            body.result().shared() || file.result().shared(),
            union(body.result().views(), file.result().views()));
    return new BottomUpVerdicts(
        body.sites(), List.copyOf(parameters), body.calls(), result, List.of(), null);
  }

  private static BottomUpVerdicts.Parameter join(
      BottomUpVerdicts.Parameter first, BottomUpVerdicts.Parameter second) {
    return new BottomUpVerdicts.Parameter(
        first.position(),
        first.routes() | second.routes(),
        first.contentRoutes() | second.contentRoutes(),
        first.returned() || second.returned(),
        first.inResult() || second.inResult(),
        union(first.storedIn(), second.storedIn()),
        first.passedToCall() || second.passedToCall(),
        first.effects() | second.effects(),
        first.contentEffects() | second.contentEffects());
  }

  private static <T extends Comparable<T>> List<T> union(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).distinct().sorted().toList();
  }
}
