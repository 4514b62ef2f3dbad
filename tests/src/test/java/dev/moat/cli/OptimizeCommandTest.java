package dev.moat.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat optimize} as its user meets it. */
class OptimizeCommandTest {
  @TempDir Path directory;
  private final Map<String, byte[]> entries = new LinkedHashMap<>();
  private Path input;
  private Path output;

  @BeforeEach
  void makeJar() throws IOException {
    Path classes =
        Fixtures.compile(
            directory.resolve("classes"),
            "record Point(int x) {}",
            """
            class App {
              static Object kept;
              static int local(int n) { return new Point(n).x(); }
              static void leak(int n) { kept = new Point(n); }
            }
            """);
    entries.put(
        "META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nMulti-Release: true\n".getBytes(UTF_8));
    entries.put("z/notes.txt", "text".getBytes(UTF_8));
    entries.put("Broken.class", "no class".getBytes(UTF_8));
    entries.putAll(Fixtures.entries(classes, ""));
    input = directory.resolve("in.jar");
    output = directory.resolve("out.jar");
  }

  private Invocation optimize(Object... options) throws IOException {
    if (!Files.exists(input)) {
      Files.write(input, Fixtures.zip(entries));
    }
    List<Object> words =
        new ArrayList<>(List.of("optimize", input, "--output", output, "--no-cache"));
    words.addAll(List.of(options));
    return Invocation.of(words.toArray());
  }

  private List<String> changedEntries() throws IOException {
    List<String> changed = new ArrayList<>();
    try (ZipFile before = new ZipFile(input.toFile());
        ZipFile after = new ZipFile(output.toFile())) {
      assertEquals(List.copyOf(entries.keySet()), after.stream().map(ZipEntry::getName).toList());
      for (String name : entries.keySet()) {
        assertEquals(before.getEntry(name).getTime(), after.getEntry(name).getTime());
        if (!Arrays.equals(
            entries.get(name), after.getInputStream(after.getEntry(name)).readAllBytes())) {
          changed.add(name);
        }
      }
    }
    return changed;
  }

  @Test
  void onlyRewrittenClassesChangeAndTheLogSaysWhy() throws IOException {
    Path log = directory.resolve("log.tsv");
    Invocation run = optimize("--log", log);
    assertEquals(0, run.status(), run.err());
    assertTrue(run.out().contains("rewrites 1, methods changed 1"), run.out());
    assertEquals(List.of("App.class"), changedEntries());
    assertEquals(
        List.of(
            "rewrote\tscalar\tApp#local(I)I\t0\t3\tnew Point"
                + "\tno use of Point needs an address after expanding Point#x",
            "refused\tscalar\tApp#leak(I)V\t0\t4\tnew Point\tit is stored in App#kept at line 4"),
        Files.readAllLines(log));
  }

  @Test
  void aProfileLeavesColdCodeAsItWas() throws IOException {
    assertEquals(0, optimize("--profile", profileOf("App", "leak", "(I)V")).status());
    assertEquals(List.of(), changedEntries());
    assertEquals(0, optimize("--profile", profileOf("App", "local", "(I)I")).status());
    assertEquals(List.of("App.class"), changedEntries());

    Invocation other = optimize("--profile", profileOf("Other", "local", "(I)I"));
    assertEquals(2, other.status());
    assertTrue(other.err().contains("profile.json: shows no allocation by the code of " + input));
  }

  private Path profileOf(String className, String method, String descriptor) throws IOException {
    String text =
        """
        {"profile": 1, "sites": [{"class": "%s", "method": "%s", "descriptor": "%s", "offset": 0,
          "objects": 1, "bytes": 16, "samples": 1, "escaped": false}]}
        """;
    return Files.writeString(
        directory.resolve("profile.json"), text.formatted(className, method, descriptor));
  }

  @Test
  void theOutputIsRepeatableAndTheInputUntouched() throws IOException {
    optimize();
    byte[] given = Files.readAllBytes(input);
    byte[] first = Files.readAllBytes(output);
    optimize("--threads", 1);
    assertArrayEquals(first, Files.readAllBytes(output));
    assertArrayEquals(given, Files.readAllBytes(input));
  }

  @Test
  void levelZeroChangesNothing() throws IOException {
    assertEquals(0, optimize("--level", 0).status());
    assertEquals(List.of(), changedEntries());
  }

  @Test
  void aClassWithSeveralVersionsIsNotInlined() throws IOException {
    entries.put("META-INF/versions/99/Point.class", entries.get("Point.class"));
    assertEquals(0, optimize().status());
    assertEquals(List.of(), changedEntries());
  }

  @Test
  void aJarWithSeveralVersionsOfAClassNeedsNoWarning() throws IOException {
    entries.put("META-INF/versions/99/Broken.class", entries.get("Broken.class"));
    assertFalse(optimize().err().contains("several versions"));
    assertEquals(List.of("App.class"), changedEntries());
  }

  @Test
  void mockitoOnTheClassPathGivesAWarning() throws IOException {
    assertFalse(optimize().err().contains("Mockito"));
    Path mockito =
        Fixtures.compile(directory.resolve("mockito"), "package org.mockito; class Mockito {}");
    assertTrue(optimize("--classpath", mockito).err().contains("Mockito is on the class path"));
  }

  @Test
  void aReleaseAllowsWhatItHas() throws IOException {
    Path source =
        Files.writeString(
            directory.resolve("Old.java"),
            "class Old { static String name(int n) { return \"n\" + n; } }");
    Path classes =
        Fixtures.compileFiles(directory.resolve("old"), List.of(source), "--release", "8");
    entries.putAll(Fixtures.entries(classes, ""));
    optimize();
    assertEquals(List.of("App.class"), changedEntries());
    optimize("--release", 9);
    assertEquals(List.of("App.class", "Old.class"), changedEntries());
  }

  @Test
  void aScriptJarOfManyEntriesStaysReadableAndExecutable() throws IOException {
    assumeTrue(directory.getFileSystem().supportedFileAttributeViews().contains("posix"));
    for (int i = 0; i < 0x10000; i++) {
      entries.put("r/" + i, new byte[0]);
    }
    Path plain = Files.write(directory.resolve("plain.jar"), Fixtures.zip(entries));
    byte[] script = "#!/bin/sh\n# PK\3\4 is no header here\n".getBytes(UTF_8);
    Files.write(input, script);
    Files.write(
        input, shifted(Files.readAllBytes(plain), script.length), StandardOpenOption.APPEND);
    Files.setPosixFilePermissions(input, PosixFilePermissions.fromString("r-xr--r--"));
    assertEquals(0, optimize().status());
    assertArrayEquals(script, Arrays.copyOf(Files.readAllBytes(output), script.length));
    assertEquals(List.of("App.class"), changedEntries());
    assertTrue(Files.getPosixFilePermissions(output).contains(PosixFilePermission.OWNER_EXECUTE));
  }

  /** A zip64 file with offsets that count from before it, as {@code zip -A} leaves them. */
  private static byte[] shifted(byte[] zip, int shift) {
    ByteBuffer bytes = ByteBuffer.wrap(zip).order(ByteOrder.LITTLE_ENDIAN);
    int end = zip.length - ZipEntry.ENDHDR;
    int locatorOffset = end - 12;
    int end64 = bytes.getInt(locatorOffset);
    List<Integer> offsets =
        new ArrayList<>(List.of(end + ZipEntry.ENDOFF, locatorOffset, end64 + 48));
    int at = bytes.getInt(end + ZipEntry.ENDOFF);
    while (at < end64) {
      offsets.add(at + ZipEntry.CENOFF);
      at +=
          ZipEntry.CENHDR
              + bytes.getChar(at + ZipEntry.CENNAM)
              + bytes.getChar(at + ZipEntry.CENEXT);
    }
    offsets.forEach(offset -> bytes.putInt(offset, bytes.getInt(offset) + shift));
    return zip;
  }

  @Test
  void aLaunchScriptStaysInFront() throws IOException {
    Files.writeString(input, "#!/bin/sh\n");
    Files.write(input, Fixtures.zip(entries), StandardOpenOption.APPEND);
    assertEquals(0, optimize().status());
    assertEquals("#!/bin/sh\nPK", new String(Files.readAllBytes(output), 0, 12, UTF_8));
    assertEquals(List.of("App.class"), changedEntries());
  }

  @Test
  void aSignedJarIsRefusedAndAnOldOutputStays() throws IOException {
    entries.put("META-INF/KEY.SF", new byte[1]);
    entries.put("META-INF/KEY.RSA", new byte[1]);
    Files.writeString(output, "old");
    optimize().assertRefused(input, "is signed");
    assertEquals("old", Files.readString(output));
  }

  @Test
  void badUsageIsExplained() throws IOException {
    optimize("--level", 4).assertRefused("level must be 0, 1, 2 or 3");
    optimize("--release", 0).assertRefused("release must be that of a Java");
    optimize("--log", output).assertRefused(output, "both the log and the output");
    optimize("--log", input).assertRefused(input, "is also an input");
    Path protocol = Files.writeString(directory.resolve("bad.protocol"), "\nkeep a.B#c\n");
    optimize("--protocol", protocol).assertRefused(protocol + ":2");
    Invocation.of("optimize", input).assertRefused("--output");
    Invocation.of("optimize", input, "-o", input).assertRefused(input, "is also an input");
    Invocation.of("optimize", directory, "-o", output).assertRefused(directory, "is a directory");
    Invocation.of("optimize", protocol, "-o", output).assertRefused(protocol, "not a readable jar");
    Invocation.of("optimize", "absent.jar", "-o", output)
        .assertRefused("absent.jar", "no such file");
    assertFalse(Files.exists(output));
  }
}
