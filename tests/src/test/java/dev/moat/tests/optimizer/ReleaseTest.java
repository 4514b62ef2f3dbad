package dev.moat.tests.optimizer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.optimizer.Level;
import dev.moat.optimizer.classes.JavaRelease;
import dev.moat.optimizer.jar.Jar;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/** No class comes to need a newer Java, unless a release is given. */
class ReleaseTest {
  private static final int VERSION_AT = 6;

  @TempDir static Path directory;
  private static Subject original;
  private static Subject optimized;

  @BeforeAll
  static void compileForJava8AgainstThisJdk() throws IOException {
    Path classes = Files.createDirectory(directory.resolve("classes"));
    String source = Subject.RESOURCES.resolve("Portable.java").toString();
    String[] options = {
      "-Xlint:-options",
      "-proc:none",
      "-source",
      "8",
      "-target",
      "8",
      "-d",
      classes.toString(),
      source
    };
    assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, options));
    original = Subject.packed(classes);
    optimized = original.optimized(Level.FULL);
  }

  private static boolean mentions(Subject subject, String name) {
    return Jar.read(subject.jar()).classes().values().stream()
        .anyMatch(bytes -> new String(bytes, ISO_8859_1).contains(name));
  }

  /** Compiles a class that uses nothing newer, and marks it as one for an old Java. */
  private static Subject ofVersion(int version, String source) throws IOException {
    Map<String, byte[]> entries =
        Fixtures.entries(Fixtures.compile(directory.resolve("v" + version), source), "");
    entries.values().forEach(bytes -> ByteBuffer.wrap(bytes).putShort(VERSION_AT, (short) version));
    return Subject.of(Files.write(directory.resolve(version + ".jar"), Fixtures.zip(entries)));
  }

  @Test
  void aJarForJava8DoesTheSameOnJdk8() throws Exception {
    String expected = "[a:1, b:2, c: 3%, bd, 996, 2, 0, absent, absent, absent, false]";
    assertEquals(expected, original.launch(Fixtures.jdk8(), "Portable"));
    assertEquals(expected, optimized.launch(Fixtures.jdk8(), "Portable"));
  }

  @Test
  void textIsImprovedWithBuildersAlone() {
    assertFalse(mentions(optimized, "StringConcatFactory"));
    assertEquals(List.of(), optimized.passes("joined"));
    assertEquals(List.of("append"), optimized.passes("appended"));
    assertEquals(List.of("format"), optimized.passes("formatted"));
    assertEquals(List.of("scalar"), optimized.passes("hashed"));
  }

  @Test
  void aLaterJdkMayGiveASuperclassAMethodThatBeatsADefault() {
    assertEquals(List.of(), optimized.passes("inheritsFromJdk"));
    assertEquals(List.of("scalar"), optimized.passes("inheritsNothing"));
  }

  @Test
  void aReleaseAllowsWhatItHasAndNoMore() throws Exception {
    Subject forNine = original.optimized(original.program(), Level.FULL, 9);
    assertEquals(List.of("concat"), forNine.passes("joined"));
    assertEquals(List.of("scalar"), forNine.passes("newerFactory"));
    assertEquals(List.of("scalar"), forNine.passes("caught"));
    assertEquals(List.of(), forNine.passes("newerFormat"));
    assertTrue(mentions(forNine, "isEmpty"));
    Path jdk = Path.of(System.getProperty("java.home"));
    assertEquals(original.launch(jdk, "Portable"), forNine.launch(jdk, "Portable"));
  }

  @Test
  void anOlderClassGetsNoNewerMethodOfAWrapper() throws IOException {
    String source =
        """
        class Boxed {
          static int hash(long n) { return Long.valueOf(n).hashCode(); }
          static int order(int a, Integer b) { return Integer.valueOf(a).compareTo(b); }
          static long value(long n) { return Long.valueOf(n).longValue(); }
        }
        """;
    Subject six = ofVersion(Opcodes.V1_6, source).optimized(Level.FULL);
    Subject seven = ofVersion(Opcodes.V1_7, source).optimized(Level.FULL);
    assertEquals(List.of("scalar"), six.passes("value"));
    assertEquals(List.of(), six.passes("order"));
    assertEquals(List.of("scalar"), seven.passes("order"));
    assertEquals(List.of(), seven.passes("hash"));
  }

  @Test
  void aClassForJava9GetsNothingOfJava10() throws IOException {
    String source =
        "class Pick { static Object pick(int i) { return java.util.List.of(\"a\", \"b\").get(i); } }";
    Subject nine = ofVersion(Opcodes.V9, source).optimized(Level.FULL);
    assertEquals(List.of("scalar"), nine.passes("pick"));
    assertFalse(mentions(nine, "copyOf"));
  }

  @Test
  void jdk8HasEveryTypeThatRelease8IsSaidToHave() throws IOException {
    Path base = Path.of(URI.create("jrt:/java.base"));
    try (ZipFile jdk8 = new ZipFile(Fixtures.jdk8().resolve("jre/lib/rt.jar").toFile());
        Stream<Path> files = Files.walk(base)) {
      List<String> promised =
          files
              .map(file -> base.relativize(file).toString())
              .filter(name -> new JavaRelease(8).hasType(name.replace(".class", "")))
              .toList();
      assertTrue(promised.contains("java/lang/StringBuffer.class"));
      assertEquals(
          List.of(), promised.stream().filter(name -> jdk8.getEntry(name) == null).toList());
    }
  }
}
