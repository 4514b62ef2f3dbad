package dev.moat.advice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.AllocationProfile.Entry;
import dev.moat.advice.profile.AllocationProfile.Frame;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Position;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.jar.Jar;
import dev.moat.tasks.ProfileFile;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Samples find their source lines, whatever recorded them and whichever build ran. */
class AttributionTest {
  private static final String SOURCE =
      """
      package a;
      import java.util.function.IntFunction;
      public class Run {
        static Object kept;
        record Pair(int left, int right) {}
        static Object make(Pair pair) {
          return new long[200 + pair.left() - pair.right()];
        }
        static int walk(Pair pair, int depth) {
          kept = new int[400];
          return depth == 0 ? pair.left() : walk(pair, depth - 1) + pair.right();
        }
        public static void main(String[] arguments) {
          IntFunction<String> label =
              n -> String.format("%05d", n);
          for (int i = 0; i < 30_000; i++) {
            kept = label.apply(i);
            kept = make(new Pair(i, i));
            walk(new Pair(i, i), 1);
          }
        }
      }
      """;

  @TempDir static Path temp;
  private static Path classes;
  private static Moat moat;

  @BeforeAll
  static void compile() throws IOException {
    classes = Fixtures.compile(temp.resolve("classes"), SOURCE);
    moat = Fixtures.cold(classes).open();
  }

  @AfterAll
  static void close() {
    moat.close();
  }

  @Test
  void asyncProfilerIsRead() throws Exception {
    Path recording = temp.resolve("async.jfr");
    Recordings.java(classes, asyncProfiler(recording), "a.Run");
    AllocationProfile profile = ProfileFile.read(recording);
    assertHotLines(profile);
    assertFalse(profile.running().isEmpty());
  }

  @Test
  void anOptimisedBuildLeadsBackToTheOriginal() throws Exception {
    Path jar = Fixtures.pack(classes, temp.resolve("run.jar"));
    Path faster = temp.resolve("faster.jar");
    try (Moat packed = Fixtures.cold(jar).open();
        OutputStream out = Files.newOutputStream(faster)) {
      Optimizer.optimize(Jar.read(jar), packed, Level.STANDARD).jar().writeTo(out);
    }
    Path recording = temp.resolve("faster.jfr");
    Recordings.java(faster, asyncProfiler(recording), "a.Run");
    AllocationProfile profile = ProfileFile.read(recording);
    Set<String> ran =
        profile.entries().stream()
            .flatMap(entry -> entry.stack().stream())
            .map(frame -> frame.method().name())
            .collect(Collectors.toSet());
    assertTrue(ran.contains("walk$moat0") && !ran.contains("make"), ran.toString());
    assertHotLines(profile);
  }

  private static void assertHotLines(AllocationProfile profile) {
    HotSpots spots = new Advisor(moat).hotSpots(profile);
    assertTrue(spots.charged() > 0.95 * spots.total());
    assertEquals(
        Set.of("walk:10 null", "make:7 null", "lambda$main$0:15 java.lang.String#format"),
        spots.lines().stream()
            .limit(3)
            .map(
                line ->
                    line.position().method().name()
                        + ":"
                        + line.position().line()
                        + " "
                        + line.via())
            .collect(Collectors.toSet()));
  }

  @Test
  void aProfileOfAnotherBuildGetsNoAdvice() {
    MethodId main = new MethodId("a.Run", "main", "([Ljava/lang/String;)V");
    MethodId format = new MethodId("java.lang.String", "format", "()V");
    Entry moved =
        new Entry(List.of(new Frame(format, 0, 1), new Frame(main, 999, 18)), "byte[]", 8, false);
    HotSpot line = new Advisor(moat).hotSpots(new AllocationProfile(List.of(moved))).lines().get(0);
    assertEquals(List.of(), line.advice());
    assertTrue(line.remark().contains("another build"), line.remark());
  }

  @Test
  void kotlinsInlineCodeIsAtTheLineOfItsCall() {
    try (Moat kotlin = Fixtures.cold(Fixtures.corpus("kotlin-stdlib-2.2.21")).open()) {
      MethodId method =
          new MethodId(
              "kotlin.text.StringsKt__IndentKt",
              "replaceIndent",
              "(Ljava/lang/String;Ljava/lang/String;)Ljava/lang/String;");
      Instruction list =
          new ProgramCode(kotlin.structure())
              .method(method).orElseThrow().instructions().stream()
                  .filter(at -> at.isNew() && at.type().equals("java.util.ArrayList"))
                  .findFirst()
                  .orElseThrow();
      Entry entry =
          new Entry(
              List.of(new Frame(method, list.offset(), list.compiledLine())),
              list.type(),
              24,
              false);
      Position hot =
          new Advisor(kotlin)
              .hotSpots(new AllocationProfile(List.of(entry)))
              .lines()
              .get(0)
              .position();
      assertEquals(
          "Indent.kt:79 from 161", hot.file() + ":" + hot.line() + " from " + list.compiledLine());
      assertEquals(hot, kotlin.verdict(method, list.offset()).orElseThrow().position());
    }
  }

  /** The option that starts the profiler, whose jar has its library for Linux and macOS. */
  private static String asyncProfiler(Path recording) throws IOException {
    String system = System.getProperty("os.name");
    String processor =
        System.getProperty("os.arch").replace("amd64", "x64").replace("aarch64", "arm64");
    String folder =
        system.startsWith("Mac") ? "macos" : system.toLowerCase(Locale.ROOT) + "-" + processor;
    Path library = temp.resolve("libasyncProfiler.so");
    try (ZipFile jar = new ZipFile(Fixtures.corpus("async-profiler-4.1").toFile())) {
      ZipEntry entry = jar.getEntry(folder + "/libasyncProfiler.so");
      assumeTrue(entry != null, "async-profiler does not run on " + folder);
      try (InputStream in = jar.getInputStream(entry)) {
        Files.write(library, in.readAllBytes());
      }
    }
    return "-agentpath:" + library + "=start,event=itimer,alloc=64k,jfr,file=" + recording;
  }
}
