package dev.moat.advice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.base.CaseFormat;
import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.tasks.ProfileFile;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Each rule on a recording of every object that its before and its after make. */
class CatalogueTest {
  private static final Path SOURCES = Path.of("src/test/resources/advice");
  private static final Pattern MARK = Pattern.compile("// advice: (.*)");

  @TempDir static Path temp;
  private static Moat moat;
  private static AllocationProfile profile;
  private static HotSpots spots;

  @BeforeAll
  static void record() throws Exception {
    Path classes =
        Fixtures.compileFiles(temp.resolve("classes"), Fixtures.filesBelow(SOURCES), "-g");
    Path file = temp.resolve("all.jfr");
    Recordings.java(classes, "-XX:+UseG1GC", "-XX:-UseTLAB", "advice.Recorder", file.toString());
    profile = ProfileFile.read(file);
    moat = Fixtures.cold(classes).open();
    spots = new Advisor(moat).hotSpots(profile, method -> !method.className().endsWith("Recorder"));
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  static Stream<String> kinds() {
    return Catalogue.RULES.stream().map(AdviceRule::kind);
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void followingTheAdviceSavesAboutWhatItPromises(String kind) {
    String example = "advice.Examples$" + CaseFormat.LOWER_HYPHEN.to(CaseFormat.UPPER_CAMEL, kind);
    long promised =
        spots.lines().stream()
            .flatMap(line -> line.advice().stream())
            .filter(advice -> advice.kind().equals(kind))
            .filter(
                advice -> (advice.position().method().className() + "$").startsWith(example + "$"))
            .mapToLong(Advice::bytes)
            .sum();
    long saved = bytesUnder(example, "before") - bytesUnder(example, "after");
    String figures = "promised " + promised + ", saved " + saved;
    assertTrue(promised > 0 && saved >= 0.75 * promised && saved <= 2 * promised, figures);
  }

  private static long bytesUnder(String className, String method) {
    MethodId wanted = new MethodId(className, method, "(I)I");
    return profile.entries().stream()
        .filter(entry -> entry.stack().stream().anyMatch(frame -> frame.method().equals(wanted)))
        .mapToLong(Entry::bytes)
        .sum();
  }

  @Test
  void eachMarkedLineGetsItsAdvice() throws IOException {
    List<String> wrong = new ArrayList<>();
    for (String file : List.of("Examples.java", "Twins.java")) {
      List<String> lines = Files.readAllLines(SOURCES.resolve(file));
      for (int number = 1; number <= lines.size(); number++) {
        Matcher mark = MARK.matcher(lines.get(number - 1));
        if (mark.find() && !firstAdvice(at(file, number)).equals(mark.group(1))) {
          wrong.add(lines.get(number - 1).strip() + " got " + at(file, number).advice());
        }
      }
    }
    assertEquals("", String.join("\n", wrong));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {"a+\", -1|split(text, limit)", "%s%s!|starting from", "int[] steps|refill it"})
  void theTextNamesAllThatTheChangeMustKeep(String code, String words) throws IOException {
    String text = at("Twins.java", lineOf("Twins.java", code)).advice().get(0).text();
    assertTrue(text.contains(words), text);
  }

  private static String firstAdvice(HotSpot line) {
    return line.advice().stream()
        .findFirst()
        .map(advice -> advice.kind() + (advice.proven() ? " proven" : " conditional"))
        .orElse("none");
  }

  @Test
  void noLinePromisesMoreThanItHasAndEachSaysSomething() {
    for (HotSpot line : spots.lines()) {
      assertTrue(
          line.advice().stream().mapToLong(Advice::bytes).sum() <= line.bytes(), line.toString());
      assertEquals(line.advice().isEmpty(), line.remark() != null, line.toString());
    }
  }

  @Test
  void anObjectThatEscapesShowsTheStepThatLetsItOut() throws IOException {
    HotSpot line = at("Twins.java", lineOf("Twins.java", "kept = new Examples.Range"));
    assertEquals("Nothing to change on this line: the object outlives the call.", line.remark());
    assertTrue(line.escape().text().contains("Twins.kept"), line.toString());
    assertNull(line.via());
  }

  @Test
  void aLineNamesTheLibraryCallUnderIt() throws IOException {
    assertEquals(
        "java.lang.String#format",
        at("Examples.java", lineOf("Examples.java", "String.format")).via());
    assertNull(at("Examples.java", lineOf("Examples.java", "line += n")).via());
    assertNull(at("Twins.java", lineOf("Twins.java", "call(() -> n)")).via());
  }

  @Test
  void withoutAProfileOnlyCodeInLoopsGetsAdvice() {
    assertEquals(
        List.of("Boxing boxing", "Concat concat", "Presize presize", "Reuse reuse"),
        new Advisor(moat)
            .inLoops().stream()
                .filter(advice -> advice.position().file().equals("Examples.java"))
                .map(
                    advice ->
                        advice.position().method().className().replace("advice.Examples$", "")
                            + " "
                            + advice.kind())
                .toList());
  }

  @Test
  void theOrderOfTheSamplesDoesNotMatter() {
    AllocationProfile reversed = new AllocationProfile(Lists.reverse(profile.entries()));
    assertEquals(
        spots,
        new Advisor(moat).hotSpots(reversed, method -> !method.className().endsWith("Recorder")));
  }

  private static int lineOf(String file, String text) throws IOException {
    return 1
        + Iterables.indexOf(Files.readAllLines(SOURCES.resolve(file)), line -> line.contains(text));
  }

  private static HotSpot at(String file, int number) {
    return spots.lines().stream()
        .filter(line -> file.equals(line.position().file()) && line.position().line() == number)
        .findFirst()
        .orElseThrow(() -> new AssertionError("no bytes at " + file + ":" + number));
  }
}
