package dev.moat.tests.bodies;

import static java.util.stream.Collectors.groupingBy;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Effect;
import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.ParameterEscape;
import dev.moat.api.SiteVerdict;
import dev.moat.tests.CorpusTest;
import dev.moat.tests.Fixtures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import sootup.core.model.Body;
import sootup.java.core.views.JavaView;

/**
 * However SootUp builds an unedited body, {@code refine(Body)} claims no more than {@code
 * refine(MethodId)}. Sites are matched by type and line, not as Moat pairs them.
 *
 * <p>{@code -Dmoat.full=true} takes every method that allocates, in every jar. {@code
 * -Dmoat.bodies=N} takes N of each jar, and {@code -Dmoat.jars=a,b} names the jars.
 */
class BodyOracleTest {
  private static final boolean FULL = Boolean.getBoolean("moat.full");
  private static final int METHODS =
      Integer.getInteger("moat.bodies", FULL ? Integer.MAX_VALUE : 40);

  /** Each is the smaller the more a verdict claims. The first is the scope. */
  private static final List<ToIntFunction<SiteVerdict>> CLAIMS =
      List.of(
          site -> site.scope().ordinal(),
          site -> site.state().ordinal(),
          site -> site.loop().ordinal(),
          site -> site.strategy().ordinal(),
          site -> site.effects().contains(Effect.IDENTITY) ? 1 : 0,
          site -> site.effects().contains(Effect.MUTATED) ? 1 : 0,
          site -> site.effects().contains(Effect.LOCKED) ? 1 : 0);

  static List<String> jars() {
    String named = System.getProperty("moat.jars");
    if (named != null) {
      return List.of(named.split(","));
    }
    return FULL ? CorpusTest.jars() : List.of("commons-lang3-3.17.0", "kotlin-stdlib-2.2.21");
  }

  @ParameterizedTest
  @MethodSource("jars")
  void noUneditedBodyIsNarrowerThanItsClassFile(String name) {
    Path jar = Fixtures.corpus(name);
    List<String> narrower = new ArrayList<>();
    try (Moat moat = Fixtures.warm(jar).open()) {
      List<MethodId> methods = new ArrayList<>(moat.methods());
      Collections.shuffle(methods, new Random(1));
      Map<MethodId, MethodFacts<?, ?>> truth = new HashMap<>();
      List<MethodId> sample =
          methods.stream()
              .filter(method -> !moat.analyze(method).sites().isEmpty())
              .limit(METHODS)
              .toList();
      for (SootUpSetup setup : SootUpSetup.values()) {
        for (boolean withJdk : List.of(false, true)) {
          JavaView view = setup.view(jar, withJdk);
          Tally tally = new Tally();
          for (MethodId method : sample) {
            bodyOf(view, method)
                .ifPresent(
                    body ->
                        tally.add(method, moat, body, truth.computeIfAbsent(method, moat::refine)));
          }
          String run = name + " " + setup + (withJdk ? " with" : " without") + " the JDK";
          System.out.println(run + ", " + sample.size() + " methods: " + tally);
          tally.narrower.forEach(fault -> narrower.add(run + ": " + fault));
          assertTrue(tally.bodies > sample.size() / 2, run + ": too few bodies");
          assertTrue(tally.wider <= tally.sites / 10, run + ": too many sites are wider");
        }
      }
    }
    assertEquals(List.of(), narrower);
  }

  /** Empty if SootUp fails to build it. */
  private static Optional<Body> bodyOf(JavaView view, MethodId method) {
    try {
      return view.getClass(view.getIdentifierFactory().getClassType(method.className())).stream()
          .flatMap(type -> type.getMethodsByName(method.name()).stream())
          .filter(candidate -> MethodId.of(candidate.getSignature()).equals(method))
          .findFirst()
          .map(candidate -> candidate.getBody());
    } catch (RuntimeException | AssertionError | StackOverflowError e) {
      return Optional.empty();
    }
  }

  private static final class Tally {
    final List<String> narrower = new ArrayList<>();
    int bodies;
    int tooLarge;
    int lacking;
    int sites;
    int wider;

    void add(MethodId method, Moat moat, Body body, MethodFacts<?, ?> truth) {
      MethodFacts<?, ?> facts;
      try {
        facts = moat.refine(body);
      } catch (IllegalArgumentException e) {
        assertTrue(e.getMessage().matches(".*(32 KB|too large).*"), e::getMessage);
        tooLarge++;
        return;
      }
      bodies++;
      lacking += facts.lostFlow().isPresent() ? 1 : 0;
      Map<String, List<SiteVerdict>> expected = byType(truth);
      byType(facts)
          .forEach((type, found) -> compare(method, found, expected.getOrDefault(type, List.of())));
      for (ParameterEscape parameter : truth.summary().params()) {
        ParameterEscape found = facts.summary().param(parameter.name());
        if (found.scope().compareTo(parameter.scope()) < 0
            || found.contents().compareTo(parameter.contents()) < 0) {
          narrower.add(method + " " + parameter.name());
        }
      }
    }

    private void compare(MethodId method, List<SiteVerdict> found, List<SiteVerdict> expected) {
      assertTrue(!expected.isEmpty(), () -> method + " has no site like " + found);
      sites += found.size();
      if (!sorted(found, Tally::line).equals(sorted(expected, Tally::line))) {
        compareRanks(method, found, expected);
        return;
      }
      Map<Integer, List<SiteVerdict>> lines = expected.stream().collect(groupingBy(Tally::line));
      found.stream()
          .collect(groupingBy(Tally::line))
          .forEach((line, onLine) -> compareRanks(method, onLine, lines.get(line)));
    }

    /** Among sites that cannot be told apart, the narrowest meets the narrowest, and so on. */
    private void compareRanks(
        MethodId method, List<SiteVerdict> found, List<SiteVerdict> expected) {
      int copies = Math.max(0, found.size() - expected.size());
      for (int i = 0; i < found.size(); i++) {
        List<Integer> differences = new ArrayList<>();
        for (ToIntFunction<SiteVerdict> claim : CLAIMS) {
          differences.add(
              sorted(found, claim::applyAsInt).get(i)
                  - sorted(expected, claim::applyAsInt).get(Math.max(0, i - copies)));
        }
        wider += differences.get(0) > 0 ? 1 : 0;
        if (Collections.min(differences) < 0) {
          narrower.add(method + " " + found.get(0).type() + " " + differences);
        }
      }
    }

    private static Map<String, List<SiteVerdict>> byType(MethodFacts<?, ?> facts) {
      return facts.sites().stream()
          .map(Lifetime::verdict)
          .collect(groupingBy(site -> site.kind() + " " + site.type()));
    }

    private static int line(SiteVerdict site) {
      return Objects.requireNonNullElse(site.position().line(), -1);
    }

    private static List<Integer> sorted(
        List<SiteVerdict> sites, Function<SiteVerdict, Integer> key) {
      return sites.stream().map(key).sorted().toList();
    }

    @Override
    public String toString() {
      return "%d bodies, %d too large, %d lack a flow; %d sites, %d of wider scope, %d narrower"
          .formatted(bodies, tooLarge, lacking, sites, wider, narrower.size());
    }
  }
}
