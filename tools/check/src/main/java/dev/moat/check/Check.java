package dev.moat.check;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.api.ProgramStructure;
import dev.moat.api.Trace;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Demand;
import dev.moat.check.rules.Duties;
import dev.moat.check.rules.Duty;
import dev.moat.check.rules.Rule;
import dev.moat.check.rules.Rules;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Holds a program against its rules. A method of this class throws {@link UserError} if a rule file
 * or a baseline is wrong.
 *
 * <pre>{@code
 * CheckResult result = new Check(List.of(Path.of("hot.rules")), false).run(moat, baseline);
 * }</pre>
 *
 * @param ruleFiles rules beyond the annotations
 * @param optimized whether the code will be optimised, so that what that removes is only a warning
 * @param profile names hot methods, beyond those of the baseline
 */
public record Check(List<Path> ruleFiles, boolean optimized, @Nullable AllocationProfile profile) {
  private record Found(
      List<Violation> violations, int checked, List<Exemption> excused, List<String> assumptions) {}

  public Check(List<Path> ruleFiles, boolean optimized) {
    this(ruleFiles, optimized, null);
  }

  /** Finds the violations, but for those that a baseline knows. */
  public CheckResult run(Moat moat, @Nullable Path baselineFile) {
    Baseline baseline =
        baselineFile == null
            ? Baseline.of(List.of(), null, new HotMethods())
            : Baseline.read(baselineFile);
    Found found = find(moat, baseline.hot().and(profile, moat));
    List<Violation> compared = found.violations().stream().filter(baseline::hasEntriesFor).toList();
    List<Violation> fresh = new ArrayList<>(baseline.beyond(compared));
    int known = compared.size() - fresh.size();
    Pins pins = baseline.pins();
    if (pins != null) {
      fresh.addAll(pins.check(moat));
    }
    fresh.sort(Violation.BY_PLACE);
    return new CheckResult(
        List.copyOf(fresh),
        found.checked(),
        known,
        baseline.size() - known,
        pins != null,
        found.excused(),
        found.assumptions());
  }

  /**
   * Writes a baseline that accepts today's violations. It replaces no file but a baseline.
   *
   * @param pin whether to pin today's verdicts too; a baseline that has pins keeps having them
   */
  public CheckResult update(Moat moat, Path baselineFile, boolean pin) {
    Baseline old = baselineFile.toFile().length() > 0 ? Baseline.read(baselineFile) : null;
    boolean hadPins = old != null && old.pins() != null;
    HotMethods hot =
        (old == null || profile != null ? new HotMethods() : old.hot()).and(profile, moat);
    Found found = find(moat, hot);
    Pins pins = pin || hadPins ? Pins.of(moat.report()) : null;
    Baseline.of(found.violations(), pins, hot).write(baselineFile);
    return new CheckResult(
        List.of(),
        found.checked(),
        found.violations().size(),
        0,
        pins != null,
        found.excused(),
        found.assumptions());
  }

  /** A class directory may run as it is or packed, so its rules must hold for each version. */
  private Found find(Moat moat, HotMethods hot) {
    List<Violation> violations = new ArrayList<>(hot.check(moat));
    Set<Exemption> excused = new TreeSet<>(Exemption.BY_PLACE);
    Set<String> assumptions = new LinkedHashSet<>();
    int checked = 0;
    List<Moat> versions = moat.eachVersion();
    try {
      for (Moat version : versions.isEmpty() ? List.of(moat) : versions) {
        Found found = findIn(version);
        violations.addAll(found.violations());
        excused.addAll(found.excused());
        assumptions.addAll(found.assumptions());
        checked = Math.max(checked, found.checked() + hot.size());
      }
    } finally {
      versions.forEach(Moat::close);
    }
    excused.forEach(exemption -> assumptions.add(exemption.assumption()));
    return new Found(
        violations.stream().distinct().sorted(Violation.BY_PLACE).toList(),
        checked,
        List.copyOf(excused),
        List.copyOf(assumptions));
  }

  private Found findIn(Moat moat) {
    Declarations declarations = new Declarations(moat.structure());
    Rules rules = new Rules(declarations, ruleFiles);
    Map<Demand, List<Duty>> duties =
        Duties.of(declarations, rules).stream()
            .collect(Collectors.groupingBy(duty -> duty.rule().demand()));
    Function<Demand, List<Duty>> asked = demand -> duties.getOrDefault(demand, List.of());
    List<Violation> found = new ArrayList<>(unreadable(moat));
    try (Programs programs = new Programs(moat)) {
      Escapes escapes = new Escapes(programs, declarations);
      Confinement confinement = new Confinement(programs, declarations, rules);
      AllocationFreedom freedom = new AllocationFreedom(moat, declarations, rules, optimized);
      Moves moves = new Moves(moat, declarations, rules, asked.apply(Demand.TAKES_OWNERSHIP));
      Set<Rule> confined = confinement.typesInUse();
      each(asked.apply(Demand.NO_ESCAPE), escapes::check, found);
      each(asked.apply(Demand.CONFINED), confinement::check, found);
      found.addAll(freedom.check(asked.apply(Demand.NO_ALLOCATION)));
      for (boolean throwingPaths : List.of(false, true)) {
        if (confined.stream().anyMatch(rule -> rule.throwingPaths() == throwingPaths)) {
          found.addAll(confinement.checkTypes(throwingPaths));
        }
      }
      found.addAll(moves.check());
      int bodies =
          Stream.of(Demand.NO_ESCAPE, Demand.CONFINED, Demand.NO_ALLOCATION)
              .mapToInt(demand -> asked.apply(demand).size())
              .sum();
      return new Found(
          withoutCopies(found, moat.structure()),
          bodies + confined.size() + moves.used().size(),
          freedom.excused(),
          freedom.assumptions());
    }
  }

  /** A compiler copies a {@code finally} block for each way out, but it is written once. */
  private static List<Violation> withoutCopies(List<Violation> found, ProgramStructure structure) {
    Map<List<Object>, Violation> originals = new LinkedHashMap<>();
    for (Violation violation : found) {
      List<Integer> offsets =
          Stream.concat(
                  Stream.of(violation.position()),
                  violation.steps().stream().map(Trace.Step::position))
              .map(structure::originalOffset)
              .toList();
      originals.putIfAbsent(
          List.of(violation.kind(), violation.method(), violation.subject(), offsets), violation);
    }
    return List.copyOf(originals.values());
  }

  private static void each(
      List<Duty> duties, Function<Duty, List<Violation>> check, List<Violation> found) {
    duties.forEach(
        duty -> check.apply(duty).forEach(violation -> found.add(violation.noting(duty.origin()))));
  }

  /** Such a class may carry rules, so passing over it would let a check pass unseen. */
  private static List<Violation> unreadable(Moat moat) {
    return moat.structure().unreadableInputs().stream()
        .map(
            problem -> {
              MethodId nowhere =
                  new MethodId(
                      problem.entry().replaceFirst("\\.class$", "").replace('/', '.'), "", "");
              return Violation.of(
                  Violation.Kind.UNREADABLE,
                  nowhere,
                  "class",
                  new Position(nowhere, -1, null, null),
                  problem.entry()
                      + " of "
                      + problem.input()
                      + " cannot be checked: "
                      + problem.message(),
                  List.of());
            })
        .toList();
  }
}
