package dev.moat.tests.optimizer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.optimizer.Decision;
import dev.moat.optimizer.Level;
import dev.moat.optimizer.Optimizer;
import dev.moat.optimizer.Outcome;
import dev.moat.optimizer.jar.Jar;
import dev.moat.optimizer.passes.Protocols;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipFile;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** A jar under test, and if it was optimised, what was decided. */
record Subject(Path jar, List<Decision> decisions) {
  static final Path RESOURCES = Path.of("src/test/resources/optimizer");

  static Subject of(Path jar) {
    return new Subject(jar, List.of());
  }

  /** Packs a directory of classes into a jar beside it. */
  static Subject packed(Path classes) throws IOException {
    Path jar = classes.resolveSibling(classes.getFileName() + ".jar");
    return of(Files.write(jar, Fixtures.zip(Fixtures.entries(classes, ""))));
  }

  static Subject compiled(Path directory, String... sources) throws IOException {
    return packed(Fixtures.compile(directory.resolve("classes"), sources));
  }

  /** Compiles one of the {@link #RESOURCES}. */
  static Path classesOf(String resource, Path classes, String... options) throws IOException {
    return Fixtures.compileFiles(classes, List.of(RESOURCES.resolve(resource)), options);
  }

  MoatBuilder program() {
    return Fixtures.cold(jar);
  }

  Subject optimized(Level level) throws IOException {
    return optimized(program(), level, Optimizer.SAME_RELEASE);
  }

  Subject optimized(MoatBuilder program, Level level, int release) throws IOException {
    try (Moat moat = program.open()) {
      return written(Optimizer.optimize(Jar.read(jar), moat, level, release), jar.getParent());
    }
  }

  /** Optimises into a directory, and checks that no method met a fault in Moat. */
  Subject optimized(Moat moat, Level level, Protocols protocols, Path directory)
      throws IOException {
    return optimized(
        moat, new Optimizer.Options(level, Optimizer.SAME_RELEASE, protocols, null), directory);
  }

  Subject optimized(Moat moat, Optimizer.Options options, Path directory) throws IOException {
    Outcome outcome = Optimizer.optimize(Jar.read(jar), moat, options, (done, all) -> {});
    return written(outcome, directory);
  }

  /** Optimises with a profile in which every line is hot, and with no limit on growth. */
  Subject optimizedAsHot(Moat moat, Path directory) throws IOException {
    List<AllocationProfile.Entry> entries = new ArrayList<>();
    for (byte[] classFile : Jar.read(jar).classes().values()) {
      ClassNode node = new ClassNode();
      new ClassReader(classFile).accept(node, ClassReader.SKIP_FRAMES);
      for (MethodNode method : node.methods) {
        MethodId id = new MethodId(node.name.replace('/', '.'), method.name, method.desc);
        for (AbstractInsnNode instruction : method.instructions) {
          if (instruction instanceof LineNumberNode number) {
            AllocationProfile.Frame line = new AllocationProfile.Frame(id, 0, number.line);
            entries.add(new AllocationProfile.Entry(List.of(line), null, 1, false));
          }
        }
      }
    }
    // Brings the total down to what each line has.
    entries.add(new AllocationProfile.Entry(List.of(), null, 1L - entries.size(), false));
    return optimized(
        moat,
        new Optimizer.Options(
            Level.STANDARD,
            Optimizer.SAME_RELEASE,
            Protocols.builtIn(),
            new AllocationProfile(entries),
            Double.POSITIVE_INFINITY),
        directory);
  }

  private static Subject written(Outcome outcome, Path directory) throws IOException {
    Path output = Files.createTempFile(directory, "optimized", ".jar");
    outcome.jar().writeTo(Files.newOutputStream(output));
    assertEquals(
        List.of(),
        outcome.decisions().stream().filter(made -> made.pass().equals(Decision.FAULT)).toList());
    return new Subject(output, outcome.decisions());
  }

  /** A loader of its own, so that its classes are verified and initialised afresh. */
  URLClassLoader loader(Path... libraries) throws IOException {
    List<URL> path = new ArrayList<>(List.of(jar.toUri().toURL()));
    for (Path library : libraries) {
      path.add(library.toUri().toURL());
    }
    return new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  /** The result of {@code run()} in a class. */
  Object run(String className, Path... libraries) throws Exception {
    try (URLClassLoader loader = loader(libraries)) {
      return loader.loadClass(className).getMethod("run").invoke(null);
    }
  }

  /** What a main class prints in a JVM of its own. */
  String launch(Path jdk, String className) throws IOException, InterruptedException {
    Process java =
        new ProcessBuilder(jdk.resolve("bin/java").toString(), "-cp", jar.toString(), className)
            .redirectErrorStream(true)
            .start();
    String printed = new String(java.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, java.waitFor(), printed);
    return printed.strip();
  }

  ClassNode parse(String className) throws IOException {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      ClassNode node = new ClassNode();
      String entry = className.replace('.', '/') + ".class";
      new ClassReader(zip.getInputStream(zip.getEntry(entry))).accept(node, 0);
      return node;
    }
  }

  MethodNode method(String className, String name) throws IOException {
    return parse(className).methods.stream()
        .filter(method -> method.name.equals(name))
        .findFirst()
        .orElseThrow();
  }

  /** The passes that rewrote something in the methods of one name. */
  List<String> passes(String method) {
    return decisions.stream()
        .filter(made -> made.rewritten() && made.method().name().equals(method))
        .map(Decision::pass)
        .distinct()
        .toList();
  }

  /** What was decided about the methods of one name, for messages. */
  String log(String method) {
    return String.join(
        "\n",
        decisions.stream()
            .filter(made -> made.method().name().equals(method))
            .map(made -> made.pass() + " " + made.subject() + ": " + made.reason())
            .toList());
  }
}
