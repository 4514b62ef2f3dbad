package dev.moat.bench.verify;

import dev.moat.bench.generate.GeneratedProgram;
import dev.moat.bench.generate.Suite;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Holds the analysis against generated programs. The arguments are the first seed and the number of
 * programs. Suites take turns in each {@link Scenario}.
 */
public final class Soundness {
  private static final int SUITE_SIZE = 250;

  private final Consumer<String> log;
  private final Map<Claim, Long> tested = new EnumMap<>(Claim.class);
  private final Set<Claim> shrunk = EnumSet.noneOf(Claim.class);
  private int contradictions;

  /** The log gets each contradiction, and for the first of each kind a shrunk program. */
  public Soundness(Consumer<String> log) {
    this.log = log;
  }

  public static void main(String[] arguments) throws IOException {
    long first = Long.parseLong(arguments[0]);
    int count = Integer.parseInt(arguments[1]);
    Path scratch = Files.createTempDirectory("moat-soundness");
    Soundness soundness = new Soundness(System.out::println);
    for (int done = 0; done < count; done += SUITE_SIZE) {
      Scenario scenario = Scenario.values()[done / SUITE_SIZE % Scenario.values().length];
      int size = Math.min(SUITE_SIZE, count - done);
      soundness.test(
          scenario.suite(first + done, size),
          new SuiteRunner(scratch, scenario, UnaryOperator.identity()));
      System.out.println(
          (done + size)
              + " programs, "
              + soundness.contradictions
              + " contradictions; claims tested: "
              + soundness.tested);
    }
    Files.delete(scratch);
    System.exit(soundness.contradictions == 0 ? 0 : 1);
  }

  /** Returns what the programs printed. */
  public String test(Suite suite, SuiteRunner runner) throws IOException {
    SuiteRunner.Outcome outcome = runner.run(suite);
    Profile profile = outcome.profile();
    profile.tallies().forEach(tally -> tested.merge(tally.claim(), tally.claims(), Long::sum));
    profile.skipped().forEach(code -> log.accept("not watched: " + code));
    for (Profile.ConditionCount condition : profile.conditions()) {
      if (condition.broken() > 0 && runner.scenario().keepsConditions()) {
        contradictions++;
        log.accept(runner.scenario() + ": " + condition);
      }
    }
    List<Profile.Finding> findings = new ArrayList<>(profile.contradictions());
    List<GeneratedProgram> suspects = SuiteRunner.blamed(suite.programs(), profile.suspects());
    if (!suspects.isEmpty()) {
      List<Profile.Finding> again =
          runner.runClosely(new Suite(suspects)).profile().contradictions();
      again.stream().filter(finding -> !findings.contains(finding)).forEach(findings::add);
    }
    for (Profile.Finding finding : findings) {
      contradictions++;
      log.accept(runner.scenario() + ": " + finding);
      for (GeneratedProgram program : SuiteRunner.blamed(suite.programs(), List.of(finding))) {
        if (shrunk.add(finding.claim())) {
          log.accept(runner.shrink(program, finding.claim()).source());
        }
      }
    }
    return outcome.output();
  }

  /** How many claims of a kind have been put to the test. */
  public long tested(Claim claim) {
    return tested.getOrDefault(claim, 0L);
  }
}
