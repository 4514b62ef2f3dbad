package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Problem;
import dev.moat.api.Report;
import dev.moat.api.Route;
import dev.moat.api.Scope;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Archives and class files as they are found in the wild. */
class InputsTest {
  private static final String CALLER =
      "package p; class Caller { void run() { Callee.take(new Object()); } }";
  private static final String DROPS = "package p; class Callee { static void take(Object o) {} }";
  private static final String KEEPS =
      "package p; class Callee { static Object k; static void take(Object o) { k = o; } }";
  private static final String MANIFEST = "META-INF/MANIFEST.MF";
  private static final String CALLEE = "p/Callee.class";
  private static final int MAJOR_VERSION_OFFSET = 6;

  @TempDir Path temp;
  private Map<String, byte[]> dropping;
  private Map<String, byte[]> keeping;

  @BeforeEach
  void compile() throws IOException {
    dropping = Fixtures.entries(Fixtures.compile(temp.resolve("drops"), CALLER, DROPS), "");
    keeping = Fixtures.entries(Fixtures.compile(temp.resolve("keeps"), CALLER, KEEPS), "");
  }

  @Test
  void springBootJarsAndWarsAreReadWithTheirLibraries() throws IOException {
    for (String root : List.of("BOOT-INF", "WEB-INF")) {
      Map<String, byte[]> entries =
          Map.of(
              root + "/classes/p/Caller.class",
              dropping.get("p/Caller.class"),
              root + "/lib/lib.jar",
              Fixtures.zip(Map.of(CALLEE, dropping.get(CALLEE))));
      assertRun(Scope.FRAME, List.of(), jar("app.jar", entries));
    }
  }

  @Test
  void aBrokenNestedJarIsAProblem() throws IOException {
    dropping.put("lib/broken.jar", new byte[] {1, 2, 3});
    assertRun(Scope.FRAME, List.of("lib/broken.jar"), jar("app.jar", dropping));
  }

  @Test
  void aMultiReleaseJarOffersTheNewestVersionThatTheJdkRuns() throws IOException {
    dropping.put(
        "META-INF/MANIFEST.MF",
        "Manifest-Version: 1.0\nMulti-Release: true\n".getBytes(StandardCharsets.UTF_8));
    dropping.put("META-INF/versions/9/module-info.class", new byte[0]);
    dropping.put("META-INF/versions/999/" + CALLEE, keeping.get(CALLEE));
    assertRun(Scope.FRAME, List.of(), jar("future.jar", dropping));
    dropping.put("META-INF/versions/11/" + CALLEE, keeping.get(CALLEE));
    assertRun(Scope.GLOBAL, List.of(), jar("present.jar", dropping));
    dropping.remove("META-INF/MANIFEST.MF");
    assertRun(Scope.FRAME, List.of(), jar("plain.jar", dropping));
  }

  @ParameterizedTest
  @CsvSource({"7, GLOBAL", "011, GLOBAL", "x, GLOBAL", "8, FRAME", "11, FRAME"})
  void onlyTheVersionsThatTheJvmLooksForCount(String version, Scope scope) throws IOException {
    keeping.put(MANIFEST, manifest("Multi-Release: true"));
    keeping.put("META-INF/versions/" + version + "/" + CALLEE, dropping.get(CALLEE));
    Path jar = jar("app.jar", keeping);
    try (JarFile jvm = new JarFile(jar.toFile(), false, ZipFile.OPEN_READ, Runtime.version())) {
      assertEquals(scope == Scope.GLOBAL, jvm.getJarEntry(CALLEE).getRealName().equals(CALLEE));
    }
    assertRun(scope, List.of(), jar);
  }

  @Test
  void aRewriterTakesAClassWithSeveralVersionsForUnknownCode() throws IOException {
    dropping.put(MANIFEST, manifest("Multi-Release: true"));
    dropping.put("META-INF/versions/99/" + CALLEE, keeping.get(CALLEE));
    try (Moat moat = Fixtures.cold(jar("app.jar", dropping)).open();
        Moat rewriting = moat.forRewriting()) {
      assertEquals(List.of(Scope.FRAME), Fixtures.scopes(moat.report(), "run"));
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(rewriting.report(), "run"));
    }
  }

  @Test
  void aClassDirectoryMayRunEitherOfItsVersions() throws IOException {
    Path classes = temp.resolve("drops");
    Path versioned = Files.createDirectories(classes.resolve("META-INF/versions/11/p"));
    Files.write(versioned.resolve("Callee.class"), keeping.get(CALLEE));
    try (Moat moat = Fixtures.cold(classes).open()) {
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(moat.report(), "run"));
      assertEquals(
          List.of(List.of(Scope.FRAME), List.of(Scope.GLOBAL)),
          moat.eachVersion().stream().map(one -> Fixtures.scopes(one.report(), "run")).toList());
    }
  }

  @Test
  void theClassPathOfAManifestIsSearchedRightAfterItsJar() throws IOException {
    Files.createDirectory(temp.resolve("a lib"));
    jar("a lib/keeps.jar", Map.of(CALLEE, keeping.get(CALLEE)));
    jar("a lib/via.jar", Map.of(MANIFEST, manifest("Class-Path: ../app.jar keeps.jar")));
    Path app =
        jar(
            "app.jar",
            Map.of(
                "p/Caller.class",
                dropping.get("p/Caller.class"),
                MANIFEST,
                manifest("Class-Path: gone.jar drops a%20lib/via.jar drops/")));
    MoatBuilder builder = Fixtures.cold(app).classPath(temp.resolve("drops"));
    try (Moat moat = builder.open()) {
      assertEquals(Set.of(Route.STATIC), moat.report().sites().get(0).routes());
      assertEquals(
          List.of(
              app + ": the Class-Path of its manifest names gone.jar, drops, which cannot be read"),
          moat.warnings());
    }
    Report unfollowed = Fixtures.report(builder.followManifests(false));
    assertEquals(List.of(Scope.FRAME), Fixtures.scopes(unfollowed, "run"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"res/plugin.jar", "BOOT-INF/classes/", "META-INF/versions/9/", "copy/"})
  void aCopyThatAPlainLoaderWouldNotFindShadowsNothing(String place) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>(Map.of(MANIFEST, manifest("Multi-Release: true")));
    if (place.endsWith("/")) {
      entries.put(place + CALLEE, dropping.get(CALLEE));
    } else {
      entries.put(place, Fixtures.zip(Map.of(CALLEE, dropping.get(CALLEE))));
    }
    Path stray = jar("stray.jar", entries);
    Path keeps = callee("keeps.jar", keeping);
    assertRun(Scope.GLOBAL, Fixtures.cold(caller(), stray).classPath(keeps));
    assertRun(Scope.GLOBAL, Fixtures.cold(caller()).classPath(stray).classPath(keeps));
    Path drops = callee("drops.jar", dropping);
    assertRun(Scope.FRAME, Fixtures.cold(caller(), stray).classPath(drops).classPath(keeps));
  }

  @ParameterizedTest
  @CsvSource({"'', res/plugin.jar, GLOBAL", "BOOT-INF/classes/, BOOT-INF/lib/lib.jar, FRAME"})
  void aRewriterTrustsANestedJarOnlyForCallersThatNeedALoaderToo(
      String root, String nested, Scope scope) throws IOException {
    byte[] library = Fixtures.zip(Map.of(CALLEE, dropping.get(CALLEE)));
    Path app =
        jar(
            "app.jar",
            Map.of(root + "p/Caller.class", dropping.get("p/Caller.class"), nested, library));
    try (Moat moat = Fixtures.cold(app).open();
        Moat rewriting = moat.forRewriting()) {
      assertEquals(List.of(scope), Fixtures.scopes(rewriting.report(), "run"));
    }
  }

  @Test
  void aMultiReleaseJarShadowsWhatItHasForEveryJdk() throws IOException {
    keeping.put(MANIFEST, manifest("Multi-Release: true"));
    keeping.put("META-INF/versions/9/" + CALLEE, dropping.get(CALLEE));
    assertRun(Scope.FRAME, Fixtures.cold(jar("app.jar", keeping)).classPath(temp.resolve("keeps")));
  }

  @Test
  void aFoldedMultiReleaseLineLeavesOpenWhichVersionRuns() throws IOException {
    keeping.put(MANIFEST, manifest("Multi-Release: tr\n ue"));
    keeping.put("META-INF/versions/9/" + CALLEE, dropping.get(CALLEE));
    assertRun(Scope.GLOBAL, Fixtures.cold(jar("app.jar", keeping)));
  }

  @Test
  void entriesInAnyOrderAreRivalsButShadowWhatFollows() throws IOException {
    Path drops = callee("a.jar", dropping);
    Path keeps = callee("b.jar", keeping);
    List<Path> alike = List.of(drops, callee("c.jar", dropping));
    assertRun(Scope.GLOBAL, Fixtures.cold(caller()).classPathInAnyOrder(List.of(drops, keeps)));
    assertRun(Scope.FRAME, Fixtures.cold(caller()).classPathInAnyOrder(alike).classPath(keeps));
  }

  @Test
  void whatTheManifestsOfSeveralInputsNameHasNoOrder() throws IOException {
    Path drops = callee("drops.jar", dropping);
    callee("keeps.jar", keeping);
    Path first = jar("a.jar", Map.of(MANIFEST, manifest("Class-Path: drops.jar")));
    Path second = jar("b.jar", Map.of(MANIFEST, manifest("Class-Path: keeps.jar")));
    assertRun(Scope.FRAME, Fixtures.cold(caller(), first).classPath(second));
    assertRun(Scope.GLOBAL, Fixtures.cold(caller(), first, second));
    assertRun(Scope.GLOBAL, Fixtures.cold(caller(), drops, second));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aLinkIsResolvedOnTheCommandLineButNotInAManifest() throws IOException {
    Files.createDirectory(temp.resolve("store"));
    callee("store/dep.jar", dropping);
    callee("dep.jar", keeping);
    Path real = jar("store/mid.jar", Map.of(MANIFEST, manifest("Class-Path: dep.jar")));
    Path link = Files.createSymbolicLink(temp.resolve("mid.jar"), real);
    Path via = jar("via.jar", Map.of(MANIFEST, manifest("Class-Path: mid.jar")));
    assertRun(Scope.FRAME, Fixtures.cold(caller()).classPath(link));
    assertRun(Scope.GLOBAL, Fixtures.cold(caller()).classPath(via));
  }

  @ParameterizedTest
  @CsvSource({
    "keeps.jar, '', drops.jar, GLOBAL",
    "drops.jar, '', keeps.jar, GLOBAL",
    "index.jar, drops.jar, keeps.jar, GLOBAL",
    "index.jar, '', drops.jar, FRAME"
  })
  void onlySomeJdksFollowAnIndex(String indexed, String named, String next, Scope scope)
      throws IOException {
    callee("drops.jar", dropping);
    callee("keeps.jar", keeping);
    byte[] index =
        ("JarIndex-Version: 1.0\n\n" + indexed + "\np\n").getBytes(StandardCharsets.UTF_8);
    Path jar =
        jar(
            "index.jar",
            Map.of("META-INF/INDEX.LIST", index, MANIFEST, manifest("Class-Path: " + named)));
    assertRun(scope, Fixtures.cold(caller()).classPath(jar).classPath(temp.resolve(next)));
  }

  private Path caller() throws IOException {
    return jar("caller.jar", Map.of("p/Caller.class", dropping.get("p/Caller.class")));
  }

  private Path callee(String name, Map<String, byte[]> version) throws IOException {
    return jar(name, Map.of(CALLEE, version.get(CALLEE)));
  }

  private static byte[] manifest(String line) {
    return ("Manifest-Version: 1.0\n" + line + "\n").getBytes(StandardCharsets.UTF_8);
  }

  @Test
  void aResourceNamedLikeAClassIsAProblem() throws IOException {
    dropping.put("data/notes.class", "hello".getBytes(StandardCharsets.UTF_8));
    assertRun(Scope.FRAME, List.of("data/notes.class"), jar("app.jar", dropping));
  }

  @Test
  void aClassCutAnywhereIsUnknownCode() throws IOException {
    byte[] whole = dropping.get(CALLEE);
    for (int length = 0; length < whole.length - 2; length += 7) {
      dropping.put(CALLEE, Arrays.copyOf(whole, length));
      assertRun(Scope.GLOBAL, List.of(CALLEE), jar("cut.jar", dropping));
    }
  }

  @Test
  void noDamageToAClassStopsTheRun() throws IOException {
    Random random = new Random(1);
    byte[] whole = keeping.get(CALLEE);
    for (int round = 0; round < 400; round++) {
      byte[] damaged = whole.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      keeping.put(CALLEE, damaged);
      assertEquals(
          1,
          Fixtures.scopes(Fixtures.report(Fixtures.cold(jar("damaged.jar", keeping))), "run")
              .size());
    }
  }

  @Test
  void aClassNewerThanTheRunningJdkIsReadIfItCanBe() throws IOException {
    ByteBuffer.wrap(dropping.get(CALLEE)).putShort(MAJOR_VERSION_OFFSET, (short) Opcodes.V25);
    assertRun(Scope.FRAME, List.of(), jar("new.jar", dropping));
    ByteBuffer.wrap(dropping.get(CALLEE)).putShort(MAJOR_VERSION_OFFSET, (short) 200);
    assertRun(Scope.GLOBAL, List.of(CALLEE), jar("newer.jar", dropping));
  }

  @Test
  void twoEntriesOfOneNameAreBothSeen() throws IOException {
    dropping.put("p/Callez.class", keeping.get(CALLEE));
    String zip =
        new String(Fixtures.zip(dropping), StandardCharsets.ISO_8859_1)
            .replace("p/Callez.class", CALLEE);
    assertRun(
        Scope.GLOBAL,
        List.of(CALLEE),
        Files.writeString(temp.resolve("twice.jar"), zip, StandardCharsets.ISO_8859_1));
  }

  @Test
  void oneClassInTwoJarsIsUnknownCodeInEitherOrder() throws IOException {
    Path first = jar("a.jar", dropping);
    Path second = jar("b.jar", keeping);
    assertRun(Scope.GLOBAL, List.of(CALLEE), first, second);
    assertEquals(
        Fixtures.json(Fixtures.report(Fixtures.cold(first, second))),
        Fixtures.json(Fixtures.report(Fixtures.cold(second, first))));
    assertRun(Scope.FRAME, List.of(), first, jar("copy.jar", dropping));
  }

  @Test
  void theFirstJarOfTheClassPathWinsAndIsNotReported() throws IOException {
    Path caller = jar("caller.jar", Map.of("p/Caller.class", dropping.get("p/Caller.class")));
    Report report =
        Fixtures.report(
            Fixtures.cold(caller)
                .classPath(jar("a.jar", dropping))
                .classPath(jar("b.jar", keeping)));
    assertEquals(List.of(Scope.FRAME), Fixtures.scopes(report, "run"));
    assertEquals(
        Set.of("p.Caller"),
        report.methods().stream()
            .map(method -> method.summary().method().className())
            .collect(Collectors.toSet()));
  }

  @Test
  void aDirectoryOnTheClassPathSuppliesOnlyWhatTheJvmWouldFind() throws IOException {
    Path caller = jar("caller.jar", Map.of("p/Caller.class", dropping.get("p/Caller.class")));
    jar("old.jar", dropping);
    Report report =
        Fixtures.report(Fixtures.cold(caller).classPath(temp).classPath(temp.resolve("keeps")));
    assertEquals(List.of(), report.problems());
    assertEquals(Set.of(Route.STATIC), report.methods().get(1).sites().get(0).routes());
  }

  @Test
  void zip64AndALeadingScriptAreRead() throws IOException {
    IntStream.range(0, 70_000).forEach(i -> dropping.put("r/" + i, new byte[0]));
    assertRun(Scope.FRAME, List.of(), jar("zip64.jar", dropping));
    Path script =
        Files.writeString(temp.resolve("script.jar"), "#!/bin/sh\nexec java -jar \"$0\"\n");
    assertRun(
        Scope.GLOBAL,
        List.of(),
        Files.write(script, Fixtures.zip(keeping), StandardOpenOption.APPEND));
  }

  @Test
  void aJmodIsRead() throws IOException {
    Path jmod = Files.write(temp.resolve("m.jmod"), new byte[] {'J', 'M', 1, 0});
    Files.write(
        jmod,
        Fixtures.zip(Fixtures.entries(temp.resolve("drops"), "classes/")),
        StandardOpenOption.APPEND);
    assertRun(Scope.FRAME, List.of(), jmod);
  }

  @Test
  void whatIsMissingIsUnknownCode() throws IOException {
    Path classes =
        Fixtures.compile(
            temp.resolve("partial"),
            "package q; public class Gone { public Object slot; public void take(Object o) {} }",
            "package q; public interface Lost { default void give(Object o) {} }",
            """
            package p;
            final class User extends q.Gone {
              static final class Other implements q.Lost {}
              void inherited() { take(new Object()); }
              void field() { slot = new Object(); }
              void byDefault(Other other) { other.give(new Object()); }
              static void constructed() { new User(); }
            }
            """);
    Files.delete(classes.resolve("q/Gone.class"));
    Files.delete(classes.resolve("q/Lost.class"));
    Report report = Fixtures.report(Fixtures.cold(classes));
    for (String method : List.of("inherited", "field", "byDefault", "constructed")) {
      assertEquals(List.of(Scope.GLOBAL), Fixtures.scopes(report, method), method);
    }
    assertEquals(
        List.of("its supertype q.Lost is missing", "its supertype q.Gone is missing"),
        report.problems().stream().map(Problem::message).toList());
  }

  @Test
  void aCyclicHierarchyIsUnknownCodeWhoseSitesAreStillListed() throws IOException {
    Consumer<MethodVisitor> code =
        method -> {
          Fixtures.newObject(method, "java/lang/Object");
          method.visitInsn(Opcodes.RETURN);
        };
    Path jar =
        jar(
            "cycle.jar",
            Map.of(
                "A.class",
                Fixtures.assemble("A", "B", code),
                "B.class",
                Fixtures.assemble("B", "A", code)));
    Report report = Fixtures.report(Fixtures.cold(jar));
    assertEquals(List.of(Scope.GLOBAL, Scope.GLOBAL), Fixtures.scopes(report, "run"));
    assertEquals(2, report.problems().size());
  }

  @Test
  void aSupertypeThatIsThereButDistrustedIsNotCalledMissing() throws IOException {
    String parent = "org/xml/sax/helpers/DefaultHandler";
    byte[] copy =
        Fixtures.assemble(parent, "java/lang/Object", code -> code.visitInsn(Opcodes.RETURN));
    byte[] child = Fixtures.assemble("p/Child", parent, code -> code.visitInsn(Opcodes.RETURN));
    Report report =
        Fixtures.report(
            Fixtures.cold(jar("app.jar", Map.of("p/Child.class", child)))
                .classPath(jar("xml-apis.jar", Map.of(parent + ".class", copy))));
    assertEquals(
        List.of(
            "its supertype org.xml.sax.helpers.DefaultHandler is unknown code",
            "differs from the JDK's class of the same name"),
        report.problems().stream().map(Problem::message).toList());
  }

  private Path jar(String name, Map<String, byte[]> entries) throws IOException {
    return Files.write(temp.resolve(name), Fixtures.zip(entries));
  }

  private static void assertRun(Scope scope, MoatBuilder program) {
    assertEquals(List.of(scope), Fixtures.scopes(Fixtures.report(program), "run"));
  }

  private static void assertRun(Scope scope, List<String> problems, Path... inputs) {
    Report report = Fixtures.report(Fixtures.cold(inputs));
    assertEquals(List.of(scope), Fixtures.scopes(report, "run"));
    assertEquals(problems, report.problems().stream().map(Problem::entry).toList());
  }
}
