package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Moat;
import dev.moat.check.output.Messages;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a finding says, and the lines of a rule file that answer it. */
class RuleLinesTest {
  private static final String SOURCE =
      """
      package a;
      import dev.moat.annotations.NoAllocation;
      import java.util.*;
      public final class Hot {
        public interface Sink { @NoAllocation(steadyState = true) void take(); }
        static Object kept;
        private final List<Object> first = new ArrayList<>();
        private final List<Object> second = new ArrayList<>();
        private final Map<String, String> names = new HashMap<>();
        private long[] cache;
        void both() {
          first.add(this);
          second.add(this);
        }
        void outer() { inner(); }
        void inner() { first.add(this); }
        void put() { names.put("a", "b"); }
        void sure() { make(); }
        void unsure(int n) { makeIf(n); }
        static void make() { kept = new int[1]; }
        static void makeIf(int n) { if (n > 0) { kept = new int[1]; } }
        int cleansUp(int n) {
          try {
            if (n > 0) { return 1; }
            if (n < 0) { return 2; }
          } finally {
            kept = new Object[] {new int[1], new int[1]};
          }
          return 0;
        }
        void hands(Sink sink) { sink.take(); }
        void fills(List<Object> any, StringBuilder out) { out.append('x'); }
        long cached() { if (cache == null) { cache = new long[1]; } return cache[0]; }
        void invalidate() { cache = null; }
        @NoAllocation(steadyState = true) void annotated() { first.add(this); }
        private final StringBuilder text = new StringBuilder();
        private long[] items = new long[1], empty = {};
        void trims() {
          text.append("abc").setLength(0);
          text.trimToSize();
        }
        void grows(int n) { if (items.length < n) { items = new long[items.length * 2]; } }
        void startsAgain() { items = new long[1]; }
        long[] common = new long[1];
        void growsCommon(int n) { if (common.length < n) { common = new long[n]; } }
        static class Cleaner { void clean(Hot hot) { hot.common = new long[1]; } }
        void stalls(int n) { if (empty.length < n) { empty = new long[empty.length * 2]; } }
      }
      """;

  /** More classes with a field of one name than a search for its stores takes on. */
  private static final String NAMESAKES =
      IntStream.range(0, 250)
          .mapToObj("class Other%d { long[] common = {}; }"::formatted)
          .collect(Collectors.joining());

  @TempDir static Path temp;

  private static Moat moat;

  @BeforeAll
  static void open() throws IOException {
    Path source = Files.writeString(temp.resolve("Hot.java"), SOURCE + NAMESAKES);
    moat =
        Fixtures.cold(
                Fixtures.compileFiles(
                    temp.resolve("classes"), List.of(source), "-g", "-cp", Fixtures.annotations()))
            .open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  private static CheckResult check(String... lines) throws IOException {
    Path rules = Files.write(temp.resolve("hot.rules"), List.of(lines));
    return new Check(List.of(rules), false).run(moat, null);
  }

  private static List<String> failing(String... lines) throws IOException {
    return check(lines).violations().stream()
        .map(found -> found.method().name() + ":" + found.position().line())
        .toList();
  }

  @Test
  void theResultListsWhatWasExcusedAndAssumed() throws IOException {
    StringWriter text = new StringWriter();
    new Messages(new SourceFiles(List.of())).write(check(), text);
    List<String> lines = text.toString().lines().toList();

    assertEquals(
        "a/Hot.java:35: excused: Hot.annotated: growth of ArrayList#elementData", lines.get(0));
    assertEquals("assumed: a final field holds what its class stores in it", lines.get(1));
    assertEquals("no errors in 1 rule; 1 excused in the steady state", lines.get(lines.size() - 1));
  }

  @Test
  void aStrictRuleOutranksASteadyOneAndBelievesNoSteadyPromise() throws IOException {
    assertEquals(
        List.of("hands:31", "annotated:35"),
        failing("no-allocation a.Hot#annotated", "no-allocation a.Hot#hands"));
    assertEquals(List.of(), failing("no-allocation a.Hot#hands steady-state"));
  }

  @Test
  void aFindingSaysWhyItIsNotExcused() throws IOException {
    List<Violation> found =
        check("no-allocation a.Hot#fills steady-state", "no-allocation a.Hot#cached steady-state")
            .violations();
    assertTrue(found.get(0).notes().toString().contains("as an argument may"), found.toString());
    assertTrue(
        found
            .get(1)
            .notes()
            .contains("first use of a.Hot#cache is not excused, since other code may reset it"),
        found.toString());
  }

  @ParameterizedTest
  @CsvSource({
    "trims, may reset it",
    "grows, may reset it",
    "growsCommon, may reset it",
    "stalls, may be too short"
  })
  void growthThatCannotLastIsNotExcused(String method, String reason) throws IOException {
    Violation first = check("no-allocation a.Hot#" + method + " steady-state").violations().get(0);
    assertTrue(first.notes().toString().contains(reason), first.toString());
  }

  @Test
  void theLinesOfOneRunMakeTheNextPass() throws IOException {
    String rule = "no-allocation a.Hot#put";
    List<String> lines =
        check(rule).violations().get(0).causes().stream().map(Violation.Cause::rule).toList();
    assertTrue(
        lines.contains("ignore-allocation java.util.HashMap#newNode under a.Hot#put optional"));
    assertTrue(
        lines.contains("ignore-allocation java.util.HashMap#resize under a.Hot#put optional"));
    String whole = lines.get(lines.size() - 1);
    assertEquals("ignore-allocation java.util.HashMap#put at a.Hot#put", whole);
    assertEquals(List.of(), failing(rule, whole));
    assertEquals(List.of(), failing(rule, String.join("\n", lines.subList(0, lines.size() - 1))));
    assertEquals(List.of("put:17"), failing(rule, lines.get(0)));
  }

  @Test
  void aRuleIsConfinedToACallerACallOrAField() throws IOException {
    String rules = "no-allocation a.Hot#both\nno-allocation a.Hot#outer\nno-allocation a.Hot#inner";
    assertEquals(
        List.of("both:12", "both:13", "inner:16"),
        failing(rules, "ignore-allocation java.util.ArrayList#grow under a.Hot#outer"));
    assertEquals(
        List.of("outer:15", "inner:16"),
        failing(
            rules,
            "ignore-allocation java.util.List#add at a.Hot#both",
            "ignore-allocation java.util.List#add at a.Hot#outer"));
    assertEquals(
        List.of("both:13"),
        failing(rules, "ignore-allocation java.util.ArrayList#grow on a.Hot#first"));
  }

  @Test
  void allStaleLinesAreReportedAtOnceUnlessTheyAreOptional() {
    UserError error =
        assertThrows(
            UserError.class,
            () ->
                check(
                    "no-allocation a.Gone",
                    "no-allocation a.Gone steady-state optional",
                    "ignore-allocation a.Hot#make on a.Hot#gone",
                    "ignore-allocation a.Hot#make under a.Hot#gone optional",
                    "no-escape a.Gone steady-state optional",
                    "ignore-allocation a.Hot#make at"));
    assertEquals(
        List.of(
            "1: the program has no readable class a.Gone",
            "3: a.Hot declares no field gone",
            "5: expected",
            "6: expected"),
        error.lines().stream().map(line -> line.replaceAll(".*rules:| '.*", "")).toList());
  }

  @Test
  void onlyWhatIsSureIsSaidToAllocate() throws IOException {
    assertEquals(
        List.of(
            "Hot.sure must not allocate, but allocates int[]",
            "Hot.unsure must not allocate, but may allocate int[]",
            "Hot.hands must not allocate, but calls Hot$Sink#take, which unseen code may override"
                + " (seal a.Hot$Sink, or use --world closed)"),
        check("no-allocation a.Hot#sure", "no-allocation a.Hot#unsure", "no-allocation a.Hot#hands")
            .violations()
            .stream()
            .map(Violation::message)
            .toList());
  }

  @Test
  void theCopiesOfAFinallyBlockGiveOneFindingForEachAllocation() throws IOException {
    assertEquals(
        Collections.nCopies(6, "cleansUp:27"),
        failing("no-allocation a.Hot#cleansUp", "no-escape a.Hot#cleansUp"));
  }
}
