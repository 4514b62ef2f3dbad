package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat batch}, against a Maven repository on disk that the settings name as a mirror. */
class BatchTest {
  private static final String LIBRARY =
      "package lib; public class Library { public static void look(Object o) {} }";
  private static final String APP =
      "package app; class App { void run() { lib.Library.look(new Object()); } }";
  private static final String DEPENDENCY =
      "<dependencies><dependency><groupId>org.demo</groupId><artifactId>lib</artifactId><version>1</version></dependency></dependencies>";

  @TempDir Path temp;
  private Path jars;
  private Path output;
  private Path settings;
  private Map<String, byte[]> app;
  private byte[] library;

  @BeforeEach
  void publish() throws IOException {
    Path classes = Fixtures.compile(temp.resolve("classes"), LIBRARY, APP);
    app = Fixtures.entries(classes.resolve("app"), "app/");
    library = Fixtures.zip(Fixtures.entries(classes.resolve("lib"), "lib/"));
    publish("lib", library, "");
    publish("app", Fixtures.zip(app), DEPENDENCY);
    String mirror =
        "<mirror><id>disk</id><mirrorOf>*</mirrorOf><url>"
            + temp.resolve("remote").toUri()
            + "</url></mirror>";
    settings =
        Files.writeString(
            temp.resolve("settings.xml"),
            "<settings><localRepository>"
                + temp.resolve("local")
                + "</localRepository><mirrors>"
                + mirror
                + "</mirrors></settings>");
    jars = Files.createDirectories(temp.resolve("jars"));
    output = temp.resolve("out");
  }

  @Test
  void coordinatesAreAnalysedAgainstTheirDependencies() throws IOException {
    Files.write(jars.resolve("alone.jar"), Fixtures.zip(app));
    Path list =
        Files.writeString(
            temp.resolve("list.txt"),
            "\uFEFF# apps\r\n org.demo:app:1 \r\n\r\norg.demo:absent:1\r\njars/alone.jar\r\n",
            StandardCharsets.UTF_16LE);
    assertEquals(0, batch(list).status());
    List<String> table = Files.readAllLines(output.resolve("summary.csv"));
    assertEquals("org.demo:app:1,ok,2,1,1,0,0,0,0,reports/org.demo_app_1.json,", table.get(1));
    assertTrue(table.get(2).startsWith("org.demo:absent:1,failed,"), table.get(2));
    assertEquals("jars/alone.jar,ok,2,1,0,0,1,0,1,reports/alone.json,", table.get(3));
    assertTrue(Files.exists(temp.resolve("local/org/demo/lib/1/lib-1.jar")));
  }

  @Test
  void relocationsAreFollowed() throws IOException {
    for (List<String> move :
        List.of(List.of("oldest", "old"), List.of("old", "app"), List.of("loop", "loop"))) {
      String name = move.get(0);
      publish(
          name,
          new byte[0],
          "<distributionManagement><relocation><artifactId>"
              + move.get(1)
              + "</artifactId></relocation></distributionManagement>");
      Files.delete(temp.resolve("remote/org/demo/" + name + "/1/" + name + "-1.jar"));
    }
    publish("bare", library, "");
    Files.delete(temp.resolve("remote/org/demo/bare/1/bare-1.pom"));
    String list = "org.demo:oldest:1\norg.demo:loop:1\norg.demo:bare:1";
    assertEquals(0, batch(Files.writeString(temp.resolve("list.txt"), list)).status());
    List<String> table = Files.readAllLines(output.resolve("summary.csv"));
    assertEquals(
        "org.demo:oldest:1,ok,2,1,1,0,0,0,0,reports/org.demo_oldest_1.json,", table.get(1));
    assertTrue(table.get(2).startsWith("org.demo:loop:1,failed,"), table.get(2));
    assertTrue(table.get(3).startsWith("org.demo:bare:1,ok,"), table.get(3));
  }

  @Test
  void jarsOnDiskNameTheirDependenciesByManifestOrCoordinate() throws IOException {
    Files.write(temp.resolve("lib.jar"), library);
    Files.write(
        jars.resolve("a.jar"),
        appWith("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nClass-Path: ../lib.jar\n"));
    Files.write(
        jars.resolve("b.jar"), appWith("META-INF/maven/org.demo/app/pom.properties", "version=1"));
    assertEquals(0, batch(jars).status());
    for (String name : List.of("a", "b")) {
      assertEquals(
          "frame",
          new ObjectMapper()
              .readTree(output.resolve("reports/" + name + ".json").toFile())
              .at("/sites/0/scope")
              .asText());
    }
  }

  @Test
  void aManifestsClassPathIsFollowedAsTheJvmWould() throws IOException {
    Files.write(
        temp.resolve("middle.jar"),
        Fixtures.zip(
            Map.of(
                "META-INF/MANIFEST.MF",
                "Class-Path: classes/ jars/a.jar\n".getBytes(StandardCharsets.UTF_8))));
    Files.write(
        jars.resolve("a.jar"),
        appWith("META-INF/MANIFEST.MF", "Class-Path: ../middle.jar absent.jar\n"));
    assertEquals(
        0,
        batch(Files.writeString(temp.resolve("list"), "jars/a.jar # the app\n./jars/a.jar"))
            .status());
    assertEquals(
        List.of(
            "jars/a.jar,ok,2,1,1,0,0,0,0,reports/a.json,some dependencies are missing: absent.jar"),
        Files.readAllLines(output.resolve("summary.csv")).stream().skip(1).toList());
  }

  @Test
  void aSecondRunRedoesOnlyWhatIsMissingOrChanged() throws IOException {
    for (String name : List.of("a.jar", "b.jar", "c.jar", "old/a.jar")) {
      Files.createDirectories(jars.resolve(name).getParent());
      Files.write(jars.resolve(name), Fixtures.zip(app));
    }
    Files.writeString(jars.resolve("=bad.jar"), "not a jar");
    assertEquals(List.of("failed", "done", "done", "done", "done"), outcomes(batch(jars)));
    assertEquals(4, Fixtures.filesBelow(output.resolve("reports")).size());
    assertTrue(Files.readString(output.resolve("summary.csv")).contains("'=bad.jar,failed"));
    Path unfinished =
        Files.move(
            output.resolve("reports/b.json"), output.resolve("reports/.b.json.999999999.part"));
    Files.write(jars.resolve("c.jar"), library);
    assertEquals(
        List.of("failed", "already done", "done", "done", "already done"), outcomes(batch(jars)));
    assertFalse(Files.exists(unfinished));
    assertEquals(
        List.of("failed", "done", "done", "done", "done"),
        outcomes(batch(jars, "--world", "closed")));
  }

  @Test
  void mistakesOfTheUserAreRefused() throws IOException {
    batch(jars).assertRefused("holds no jars");
    batch(temp.resolve("absent.txt")).assertRefused("absent.txt");
    batch(Files.write(jars.resolve("a.jar"), library)).assertRefused("not a text file");
    batch(jars, "--models", Files.writeString(temp.resolve("bad.models"), "\noops"))
        .assertRefused("bad.models:2");
  }

  private byte[] appWith(String entry, String text) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>(app);
    entries.put(entry, text.getBytes(StandardCharsets.UTF_8));
    return Fixtures.zip(entries);
  }

  private void publish(String name, byte[] jar, String dependencies) throws IOException {
    Path directory = Files.createDirectories(temp.resolve("remote/org/demo/" + name + "/1"));
    Files.write(directory.resolve(name + "-1.jar"), jar);
    Files.writeString(
        directory.resolve(name + "-1.pom"),
        "<project><modelVersion>4.0.0</modelVersion><groupId>org.demo</groupId><artifactId>"
            + name
            + "</artifactId><version>1</version>"
            + dependencies
            + "</project>");
  }

  private Invocation batch(Object... arguments) {
    Stream<Object> fixed =
        Stream.of(
            "batch", "--output", output, "--settings", settings, "--cache", temp.resolve("cache"));
    return Invocation.of(Stream.concat(fixed, Arrays.stream(arguments)).toArray());
  }

  private static List<String> outcomes(Invocation run) {
    return run.err()
        .lines()
        .map(line -> line.replaceFirst(".*?\\.jar: ([\\w ]+).*", "$1"))
        .toList();
  }
}
