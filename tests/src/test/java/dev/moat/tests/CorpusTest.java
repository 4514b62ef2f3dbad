package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertIterableEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Real jars: nothing crashes, no site is lost, and the answer does not depend on how it is asked.
 */
public class CorpusTest {
  private static final int JAVAP_BATCH = 500;
  private static final Pattern INSTRUCTION =
      Pattern.compile("\\s+(\\d+): (new|newarray|anewarray|multianewarray|invokedynamic)\\b.*");
  private static final Pattern DYNAMIC = Pattern.compile(".*InvokeDynamic #(\\d+):.*?:(\\(.*)");
  private static final Pattern BOOTSTRAP =
      Pattern.compile("\\s+(\\d+): #\\d+ REF_\\w+ ([^.]+)\\..*");

  private static final List<String> SMALL =
      List.of("gson-2.11.0", "commons-lang3-3.17.0", "kotlin-stdlib-2.2.21", "junit-3.8.1");
  private static final List<String> LARGE =
      List.of(
          "guava-33.4.0-jre",
          "jackson-databind-2.21.4",
          "h2-2.3.232",
          "scala-library-2.13.18",
          "clojure-1.12.0",
          "lucene-core-8.11.1",
          "groovy-3.0.21");

  /** SootUp on its own loses flows in Kotlin's library, Scala's and H2. */
  static List<String> jarsToLower() {
    return Boolean.getBoolean("moat.full")
        ? jars()
        : Stream.concat(SMALL.stream(), Stream.of("scala-library-2.13.18", "h2-2.3.232")).toList();
  }

  public static List<String> jars() {
    return Stream.concat(SMALL.stream(), LARGE.stream()).toList();
  }

  static List<String> jarsToAnalyse() {
    return Boolean.getBoolean("moat.full") ? jars() : SMALL;
  }

  @ParameterizedTest
  @MethodSource("jarsToAnalyse")
  void reportsEverySiteThatJavapShows(String name) throws IOException {
    Path jar = Fixtures.corpus(name);
    Report report = Fixtures.report(Fixtures.warm(jar));
    List<String> classes;
    try (JarFile file = new JarFile(jar.toFile(), false, ZipFile.OPEN_READ, Runtime.version())) {
      classes = classNames(file.versionedStream().map(ZipEntry::getName));
    }
    String release = String.valueOf(Runtime.version().feature());
    assertSameSites(report, classes, List.of("--multi-release", release, "-cp", jar.toString()));
  }

  @Test
  @EnabledIfSystemProperty(named = "moat.full", matches = "true")
  void reportsEverySiteOfJavaBase() throws IOException {
    List<Path> homes = new ArrayList<>(Fixtures.otherJdks());
    homes.add(Path.of(System.getProperty("java.home")));
    for (Path home : homes) {
      Report report = Fixtures.report(Fixtures.cold().input("jrt:/java.base").jdk(home));
      try (FileSystem image =
          FileSystems.newFileSystem(URI.create("jrt:/"), Map.of("java.home", home.toString()))) {
        Path module = image.getPath("/modules/java.base");
        List<String> classes =
            classNames(
                Fixtures.filesBelow(module).stream()
                    .map(file -> module.relativize(file).toString()));
        assertSameSites(
            report, classes, List.of("--system", home.toString(), "--module", "java.base"));
      }
    }
  }

  @Test
  void provesAtLeast190SitesOfGson() {
    List<SiteVerdict> sites =
        Fixtures.report(Fixtures.warm(Fixtures.corpus("gson-2.11.0"))).methods().stream()
            .flatMap(method -> method.sites().stream())
            .toList();
    long proven = sites.stream().filter(site -> site.scope() == Scope.FRAME).count();
    assertEquals(791, sites.size());
    assertTrue(proven >= 190, proven + " proven");
  }

  @Test
  void neitherThreadsNorOrderMatter() throws IOException {
    Path gson = Fixtures.corpus("gson-2.11.0");
    Path lang = Fixtures.corpus("commons-lang3-3.17.0");
    assertEquals(
        Fixtures.json(Fixtures.report(Fixtures.cold(gson, lang).threads(1))),
        Fixtures.json(Fixtures.report(Fixtures.cold(lang, gson).threads(4))));
  }

  private static List<String> classNames(Stream<String> entries) {
    return entries
        .filter(entry -> entry.endsWith(".class") && !entry.endsWith("module-info.class"))
        .map(entry -> entry.replaceFirst("\\.class$", ""))
        .distinct()
        .toList();
  }

  private static void assertSameSites(Report report, List<String> classes, List<String> options) {
    assertEquals(
        List.of(),
        report.problems().stream()
            .filter(
                problem ->
                    !problem.message().endsWith("is missing")
                        && !problem.message().endsWith("newer JDK"))
            .toList());
    List<String> expected = new ArrayList<>();
    for (int from = 0; from < classes.size(); from += JAVAP_BATCH) {
      List<String> arguments = new ArrayList<>(List.of("-p", "-v"));
      arguments.addAll(options);
      arguments.addAll(classes.subList(from, Math.min(classes.size(), from + JAVAP_BATCH)));
      StringWriter listing = new StringWriter();
      ToolProvider.findFirst("javap")
          .orElseThrow()
          .run(
              new PrintWriter(listing), new PrintWriter(listing), arguments.toArray(String[]::new));
      Pattern.compile("(?m)^Classfile ")
          .splitAsStream(listing.toString())
          .forEach(text -> addSites(text, expected));
    }
    List<String> reported =
        report.methods().stream()
            .flatMap(method -> method.sites().stream())
            .map(site -> site.position().method().className() + "@" + site.position().offset())
            .sorted()
            .toList();
    Collections.sort(expected);
    assertFalse(expected.isEmpty());
    assertIterableEquals(expected, reported);
  }

  private static void addSites(String listing, List<String> sites) {
    Map<String, String> bootstraps = new HashMap<>();
    listing
        .lines()
        .map(BOOTSTRAP::matcher)
        .filter(Matcher::matches)
        .forEach(line -> bootstraps.put(line.group(1), line.group(2)));
    Matcher self = Pattern.compile("this_class: #\\d+ +// \"?([^\"\\s]+)").matcher(listing);
    if (!self.find()) {
      return;
    }
    for (Matcher line :
        listing.lines().map(INSTRUCTION::matcher).filter(Matcher::matches).toList()) {
      Matcher dynamic = DYNAMIC.matcher(line.group());
      String factory = dynamic.matches() ? bootstraps.get(dynamic.group(1)) : null;
      if (factory == null
          || factory.endsWith("StringConcatFactory")
          || (factory.endsWith("LambdaMetafactory") && !dynamic.group(2).startsWith("()"))) {
        sites.add(self.group(1).replace('/', '.') + "@" + line.group(1));
      }
    }
  }
}
