package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.tests.Fixtures;
import dev.moat.verifier.VerifiedRun;
import dev.moat.verifier.format.Profile;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Profiles: what the agent counts, and how {@code moat analyze} ranks by them. */
class ProfileTest {
  @TempDir static Path temp;
  private static Path classes;

  @BeforeAll
  static void compile() throws IOException {
    classes =
        Fixtures.compileFiles(
            temp.resolve("classes"),
            List.of(
                Path.of("src/test/resources/verify/Busy.java"),
                Path.of("src/test/resources/profile/LateRecording.java")));
  }

  @Test
  void theAgentCountsObjectsAndBytesAndTheReportRanksByThem() {
    Path file = temp.resolve("busy.json");
    Invocation run =
        Invocation.of(
            "verify",
            classes,
            "--no-cache",
            "--profile",
            file,
            "--samples",
            20,
            "--",
            "-Xmx128m",
            "-cp",
            classes,
            "verify.Busy",
            100);
    assertEquals(0, run.status(), run.err());
    assertEquals(
        List.of("large 100 102400 false", "local 100 6400 true", "small 100 3200 true"),
        Profile.read(file).sites().stream()
            .map(
                site ->
                    "%s %s %s %s"
                        .formatted(
                            site.place().method(), site.objects(), site.bytes(), site.stayed()))
            .toList());
    // The first 20 and the 64th. The 32nd is watched too, but is not worth a collection.
    assertTrue(Profile.read(file).sites().get(1).samples() >= 21);
    assertEquals(
        List.of(
            "   91.4%  long[] in verify.Busy#large:8: global by static",
            "    5.7%  byte[] in verify.Busy#local:20: frame",
            "    2.9%  int[] in verify.Busy#small:12: global by static; never seen to escape"),
        ranking(file).subList(0, 3));
  }

  @Test
  void aFlightRecordingRanksToo() throws Exception {
    Path file = temp.resolve("busy.jfr");
    // The agent shifts every offset.
    Path report =
        Files.writeString(
            temp.resolve("recorded.json"),
            Invocation.of("analyze", classes, "--no-cache", "--format", "json").out());
    Process process =
        java(
            "-javaagent:" + VerifiedRun.writeAgentJar(temp) + "=report=" + report,
            "-XX:StartFlightRecording=settings=profile,filename=" + file,
            "verify.Busy",
            "2000000");
    assertEquals(0, process.waitFor());
    assertTrue(ranking(file).get(0).endsWith("long[] in verify.Busy#large:8: global by static"));

    byte[] whole = Files.readAllBytes(file);
    Files.write(file, Arrays.copyOf(whole, whole.length / 2));
    Invocation.of("analyze", classes, "--profile", file).assertRefused(file, "damaged");
  }

  @Test
  void whatAThreadAllocatedBeforeTheRecordingDoesNotCount() throws Exception {
    Path file = temp.resolve("late.jfr");
    // It is no input, since its analysis would take in all of JFR.
    Path recorder =
        Fixtures.compileFiles(
            temp.resolve("recorder"),
            List.of(Path.of("src/test/resources/profile/LateRecorder.java")),
            "-cp",
            classes.toString());
    String classPath = classes + File.pathSeparator + recorder;
    assertEquals(0, java("-cp", classPath, "profile.LateRecorder", file.toString()).waitFor());
    String hottest = ranking(file).get(0);
    assertTrue(hottest.contains("int[] in profile.LateRecording#hot"), hottest);
  }

  @Test
  void badProfilesAreRefused() throws IOException {
    Path file = temp.resolve("bad.json");
    Invocation.of("analyze", classes, "--profile", file).assertRefused(file, "no such file");
    Invocation.of("analyze", classes, "--profile", temp).assertRefused(temp);
    Files.writeString(file, "{\"schema\":1}");
    Invocation.of("analyze", classes, "--profile", file).assertRefused(file, "not a profile");
  }

  /** As in Surefire's {@code argLine}: nothing but the option, and an exit status. */
  @Test
  void theAgentFailsAJvmOnItsOwn() throws Exception {
    Path report = temp.resolve("report.json");
    String truth = Invocation.of("analyze", classes, "--no-cache", "--format", "json").out();
    String agent = "-javaagent:" + VerifiedRun.writeAgentJar(temp) + "=";

    Files.writeString(report, truth);
    assertEnds(0, "", java(agent + "report=" + report, "verify.Busy", "3"));
    Files.writeString(report, truth.replace("\"global\"", "\"frame\""));
    assertEnds(
        1,
        "verify.Busy#large()V@2: claimed frame",
        java(agent + "report=" + report, "verify.Busy", "3"));
    assertEnds(
        2, "no option [fast]", java(agent + "report=" + report + ",fast=1", "verify.Busy", "3"));
    String usual = agent + "report=" + report;
    assertEnds(2, "given twice", java(usual, usual, "verify.Busy", "3"));
    assertEnds(2, "overwrite the report", java(usual + ",profile=" + report, "verify.Busy", "3"));
    assertEnds(2, "at least 1", java(usual + ",samples=0", "verify.Busy", "3"));
    assertEnds(2, "0 or 1", java(usual + ",all=2", "verify.Busy", "3"));
  }

  private static void assertEnds(int status, String message, Process process) throws Exception {
    String err = new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(status, process.waitFor(), err);
    assertTrue(err.contains(message) && !err.contains("\tat "), err);
  }

  private static Process java(String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx128m", "-XX:TieredStopAtLevel=1", "-cp", classes.toString()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectOutput(ProcessBuilder.Redirect.DISCARD).start();
  }

  private static List<String> ranking(Path profile) {
    Invocation run = Invocation.of("analyze", classes, "--no-cache", "--profile", profile);
    assertEquals(0, run.status(), run.err());
    return run.out().lines().dropWhile(line -> !line.equals("Most bytes")).skip(1).toList();
  }
}
