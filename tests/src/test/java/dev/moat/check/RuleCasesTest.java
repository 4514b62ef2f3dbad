package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.Sets;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * The model-labelled programs in {@code resources/check}. A comment lists what its line must be
 * reported for, and no other line may be reported.
 */
class RuleCasesTest {
  private static final Path SOURCES = Path.of("src/test/resources/check");

  @TempDir static Path temp;

  private static Path classes;

  // What solving alone gives.
  private static Report report;
  private static CheckResult strict;
  private static CheckResult lenient;

  @BeforeAll
  static void compileAndCheck() throws IOException {
    classes =
        Fixtures.compileFiles(
            temp.resolve("classes"),
            Fixtures.filesBelow(SOURCES),
            "-g",
            "-cp",
            Fixtures.annotations());
    try (Moat moat = Fixtures.cold(classes).open()) {
      report = moat.report();
      strict = new Check(List.of(), false).run(moat, null);
      lenient = new Check(List.of(), true).run(moat, null);
    }
  }

  @Test
  void exactlyTheLabelledLinesAreReported() throws IOException {
    SortedSet<String> expected = new TreeSet<>();
    for (Path file : Fixtures.filesBelow(SOURCES)) {
      List<String> lines = Files.readAllLines(file);
      for (int i = 0; i < lines.size(); i++) {
        int comment = lines.get(i).indexOf("; // ");
        String place = file.getFileName() + ":" + (i + 1) + " ";
        if (comment >= 0) {
          Pattern.compile(", ")
              .splitAsStream(lines.get(i).substring(comment + 5))
              .forEach(label -> expected.add(place + label));
        }
      }
    }
    List<Violation> found = strict.violations();
    Set<String> reported = found.stream().map(RuleCasesTest::label).collect(Collectors.toSet());
    assertEquals(
        "missed [], not labelled []",
        "missed "
            + Sets.difference(expected, reported)
            + ", not labelled "
            + Sets.difference(reported, expected));
  }

  @Test
  void theCacheChangesNothing() {
    for (int run = 0; run < 2; run++) {
      try (Moat moat = Moat.builder().input(classes).cache(temp.resolve("cache")).open()) {
        assertEquals(strict, new Check(List.of(), false).run(moat, null));
      }
    }
  }

  @Test
  void inCodeThatWillBeOptimisedOnlyWhatStaysFails() {
    List<Violation> found = lenient.violations();
    assertTrue(found.stream().anyMatch(violation -> !violation.fails()));
    found.forEach(
        violation -> assertEquals(label(violation).endsWith("removable"), !violation.fails()));
  }

  /**
   * Results of the program with cut paths share the cache, and must never be taken for real ones.
   */
  @Test
  void aCheckLeavesRealVerdictsAlone() throws IOException {
    Path cache = temp.resolve("shared");
    try (Moat moat = Moat.builder().input(classes).cache(cache).open();
        Moat cut = moat.withoutThrowingPaths()) {
      Report excused = cut.report();
      assertEquals(List.of("No path that only throws is taken."), excused.assumptions());
      assertNotEquals(moat.fingerprint(), cut.fingerprint());
    }
    assertEquals(
        Fixtures.json(report),
        Fixtures.json(Fixtures.report(Moat.builder().input(classes).cache(cache))));
  }

  private static String label(Violation violation) {
    String notes = String.join("", violation.notes());
    return violation.position().file()
        + ":"
        + violation.position().line()
        + " "
        + violation.kind().label()
        + (notes.contains("does not remove")
            ? " stays"
            : notes.contains("removes") ? " removable" : "");
  }
}
