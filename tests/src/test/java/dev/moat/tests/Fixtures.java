package dev.moat.tests;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.moat.annotations.NoEscape;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.Report;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import dev.moat.report.json.JsonReport;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Builds the programs that tests analyse. */
public final class Fixtures {
  public static final Path CASES = Path.of("src/test/resources/cases");

  /** What release 0.1.0 promised, wrote and read. None of it may be changed. */
  public static final Path RELEASED = Path.of("src/test/resources/released/0.1.0");

  /** The cache of {@link #warm}. Another build of Moat ignores its entries. */
  public static final Path SHARED_CACHE = Path.of("target/shared-cache");

  private static final Pattern TYPE_NAME =
      Pattern.compile("(?:class|interface|record|enum) (\\w+)");

  private Fixtures() {}

  /** A jar that the build has fetched. */
  public static Path corpus(String name) {
    return Path.of("target/corpus", name + ".jar");
  }

  /** The class path that has Moat's annotations. */
  public static String annotations() {
    return Path.of(
            URI.create(
                NoEscape.class.getProtectionDomain().getCodeSource().getLocation().toString()))
        .toString();
  }

  public static List<Path> filesBelow(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).sorted().toList();
    }
  }

  public static Path compileFiles(Path classes, List<Path> sources, String... options)
      throws IOException {
    List<String> arguments =
        new ArrayList<>(
            List.of("-nowarn", "-proc:none", "--release", "17", "-cp", classes.toString()));
    arguments.addAll(List.of(options));
    arguments.addAll(List.of("-d", Files.createDirectories(classes).toString()));
    sources.forEach(source -> arguments.add(source.toString()));
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int status =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, arguments.toArray(String[]::new));
    assertEquals(0, status, messages.toString(StandardCharsets.UTF_8));
    return classes;
  }

  /** Compiles sources, each named after its first type, into a directory. */
  public static Path compile(Path classes, String... sources) throws IOException {
    Path directory = Files.createTempDirectory(Files.createDirectories(classes).getParent(), "src");
    List<Path> files = new ArrayList<>();
    for (String source : sources) {
      Matcher name = TYPE_NAME.matcher(source);
      assertTrue(name.find(), source);
      files.add(Files.writeString(directory.resolve(name.group(1) + ".java"), source));
    }
    return compileFiles(classes, files);
  }

  /** The files of a directory, as entries of an archive. */
  public static Map<String, byte[]> entries(Path directory, String prefix) throws IOException {
    Map<String, byte[]> entries = new TreeMap<>();
    for (Path file : filesBelow(directory)) {
      entries.put(
          prefix + directory.relativize(file).toString().replace(File.separatorChar, '/'),
          Files.readAllBytes(file));
    }
    return entries;
  }

  /** Writes the files of a directory to a jar. */
  public static Path pack(Path directory, Path jar) throws IOException {
    return Files.write(jar, zip(entries(directory, "")));
  }

  public static byte[] zip(Map<String, byte[]> entries) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        zip.putNextEntry(new ZipEntry(entry.getKey()));
        zip.write(entry.getValue());
      }
    }
    return bytes.toByteArray();
  }

  /**
   * A class with the one method {@code static void run(Object)}, in a version that needs no frames.
   */
  public static byte[] assemble(String name, String parent, Consumer<MethodVisitor> code) {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    writer.visit(Opcodes.V1_5, Opcodes.ACC_PUBLIC, name, null, parent, null);
    writer.visitField(Opcodes.ACC_STATIC, "kept", "Ljava/lang/Object;", null, null);
    MethodVisitor method =
        writer.visitMethod(Opcodes.ACC_STATIC, "run", "(Ljava/lang/Object;)V", null, null);
    method.visitCode();
    code.accept(method);
    method.visitMaxs(0, 0);
    return writer.toByteArray();
  }

  public static void newObject(MethodVisitor code, String type) {
    code.visitTypeInsn(Opcodes.NEW, type);
    code.visitInsn(Opcodes.DUP);
    code.visitMethodInsn(Opcodes.INVOKESPECIAL, type, "<init>", "()V", false);
  }

  /** A builder whose results come from solving alone. */
  public static MoatBuilder cold(Path... inputs) {
    MoatBuilder builder = Moat.builder().noCache();
    Arrays.stream(inputs).forEach(builder::input);
    return builder;
  }

  /**
   * A builder that shares a cache with other tests, in this JVM and the other forks. It is for
   * programs that need much of the JDK. A test that compares two runs takes at least one of them
   * {@link #cold}.
   */
  public static MoatBuilder warm(Path... inputs) {
    return cold(inputs).cache(SHARED_CACHE);
  }

  public static Report report(MoatBuilder builder) {
    try (Moat moat = builder.open()) {
      return moat.report();
    }
  }

  /** The scopes of the sites of all methods of one name, in order. */
  public static List<Scope> scopes(Report report, String method) {
    return report.methods().stream()
        .filter(candidate -> candidate.summary().method().name().equals(method))
        .flatMap(candidate -> candidate.sites().stream())
        .map(SiteVerdict::scope)
        .toList();
  }

  /** A report as JSON, without the one part that may differ between runs. */
  public static String json(Report report) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    JsonReport.write(report, out);
    return out.toString(StandardCharsets.UTF_8).replaceFirst("(?m)^\"stats\":.*$", "");
  }

  /** The home of the JDK 8 that {@code MOAT_JDK8} names. Without one, the test is skipped. */
  public static Path jdk8() {
    String home = System.getenv("MOAT_JDK8");
    assumeTrue(home != null, "MOAT_JDK8 is not set");
    return Path.of(home);
  }

  /** The homes of the other JDKs that are installed beside the running one. */
  public static List<Path> otherJdks() throws IOException {
    Path running = Path.of(System.getProperty("java.home")).toRealPath();
    try (Stream<Path> homes = Files.list(running.getParent())) {
      return homes
          .filter(
              home ->
                  !Files.isSymbolicLink(home)
                      && !home.equals(running)
                      && Files.exists(home.resolve("lib/modules")))
          .sorted()
          .toList();
    }
  }
}
