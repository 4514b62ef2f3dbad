package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Counting;
import dev.moat.api.Lifetime;
import dev.moat.api.MethodFacts;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.api.Slot;
import dev.moat.api.Strategy;
import dev.moat.cache.EntryCache;
import dev.moat.cache.SqliteStore;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.Engine;
import dev.moat.ipo.reuse.ResultCache;
import dev.moat.ipo.reuse.WorkCounter;
import dev.moat.local.Refiner;
import dev.moat.local.verdict.Refinement;
import dev.moat.program.Program;
import dev.moat.program.Sources;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.summaries.model.Models;
import dev.moat.tests.CorpusTest;
import dev.moat.tests.Fixtures;
import dev.moat.workspace.AnalysisVersion;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The local pass never worsens a verdict, copes with all real code, and follows the code that it
 * inlined.
 */
class RefinementTest {
  private static final String FLAG =
      """
      class Flag { static boolean isSet() { return %s; } }
      """;
  private static final String USER =
      """
      class User { static Object kept; static void run() { Object o = new Object(); if (Flag.isSet()) kept = o; } }
      """;

  @TempDir Path temp;

  static List<String> jars() {
    return Boolean.getBoolean("moat.full")
        ? CorpusTest.jars()
        : List.of("gson-2.11.0", "junit-3.8.1");
  }

  @ParameterizedTest
  @MethodSource("jars")
  void neverWorsensAVerdict(String name) {
    try (EntryCache cache =
        new EntryCache(
            () -> SqliteStore.open(Fixtures.SHARED_CACHE, MoatCache.DEFAULT_MAX_BYTES),
            AnalysisVersion.digest(),
            warning -> {})) {
      assertNoVerdictWorsens(name, cache);
    }
  }

  private static void assertNoVerdictWorsens(String name, EntryCache cache) {
    Jdk jdk = Jdk.running();
    Program program =
        new Program(
            new Sources(
                List.of(InputReader.read(Fixtures.corpus(name).toString(), jdk)), List.of(), jdk));
    Engine engine =
        new Engine(
            program,
            UnseenCode.Assumptions.OPEN,
            new Models(List.of(), null),
            new ResultCache(cache, new WorkCounter((method, reason) -> {})));
    Refiner refiner = new Refiner(engine);

    int sites = 0;
    for (ClassFile file : program.reported().values()) {
      for (Member member : file.methods()) {
        for (Map.Entry<Integer, Refinement.Verdict> site :
            refiner.refinement(file.code(member.ref())).sites().entrySet()) {
          int gain =
              width(engine.bottomUp(member.ref()).routesOf(site.getKey()))
                  - width(site.getValue().routes());
          assertTrue(gain >= 0, member::toString);
          sites++;
        }
      }
    }
    assertTrue(sites > 100);
  }

  private static int width(int routes) {
    return routes == 0 ? 0 : EscapeRoute.isGlobal(routes) ? 2 : 1;
  }

  @Test
  void everyQuestionHasAnAnswerOnRealCode() {
    try (Moat moat =
        Fixtures.warm(Fixtures.corpus("gson-2.11.0"), Fixtures.corpus("junit-3.8.1")).open()) {
      for (MethodId method : moat.methods()) {
        MethodFacts<Integer, Slot> facts = moat.refine(method);
        List<SiteVerdict> sites = moat.analyze(method).sites();
        assertEquals(sites, facts.sites().stream().map(Lifetime::verdict).toList());
        assertEquals(
            sites.stream().filter(site -> site.strategy() == Strategy.ARENA).count(),
            facts.arenas().stream().mapToLong(arena -> arena.sites().size()).sum());
        assertEquals(
            sites.size(),
            facts.countingPlan().stream()
                .filter(decision -> decision.subject() == Counting.Subject.OBJECT)
                .count());
        facts.findings(List.of()).forEach(finding -> assertFalse(finding.trace().isEmpty()));
        assertTrue(sites.isEmpty() || !moat.listing(method).isEmpty(), method::toString);
      }
    }
  }

  @Test
  void anInlinedBodyCountsEvenWhereItsSummaryStaysTheSame() throws IOException {
    Path cache = temp.resolve("cache");
    Path classes = Fixtures.compile(temp.resolve("classes"), FLAG.formatted(false), USER);
    try (Moat open = Fixtures.cold(classes).cache(cache).open()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(open.report(), "run"));
      Fixtures.compile(classes, FLAG.formatted(true));
      open.replaceClass(Files.readAllBytes(classes.resolve("Flag.class")));
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(open.report(), "run"));
    }
    for (boolean set : List.of(true, false)) {
      Fixtures.compile(classes, FLAG.formatted(set), "class Unrelated {}");
      Report warm = Fixtures.report(Fixtures.cold(classes).cache(cache));
      assertEquals(List.of(set ? Scope.GLOBAL : Scope.FRAME), Fixtures.scopes(warm, "run"));
      assertEquals(0, warm.statistics().methodsRefined());
    }
  }
}
