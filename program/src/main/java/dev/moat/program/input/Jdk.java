package dev.moat.program.input;

import static java.util.Objects.requireNonNull;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.memo.ValueStore;
import dev.moat.program.symbol.Types;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The class library of one JDK, read on demand from its image, or from its jars before Java 9. */
public final class Jdk {
  private static final Map<Path, Jdk> OPENED = new ConcurrentHashMap<>();

  /** The first release with modules, and with multi-release jars. */
  static final int FIRST_MODULAR_RELEASE = 9;

  /** The directory of each module, or the root of each jar. */
  private final SortedMap<String, Path> roots = new TreeMap<>();

  private final Map<String, List<String>> modulesByPackage = new HashMap<>();
  private final Map<String, List<String>> packagesByModule = new HashMap<>();

  /** For a package that is not exported to all, the modules that can see it. */
  private final Map<String, Set<String>> readers = new HashMap<>();

  private final Map<String, ClassIndex> indexes = new ConcurrentHashMap<>();
  private final Path home;
  private final int release;
  private final String identity;

  private Jdk(Path home) throws IOException {
    this.home = home;
    identity = identityOf(home);
    if (Files.exists(home.resolve("lib/modules"))) {
      openImage(home);
    } else {
      openJars(home);
    }
    ClassEntry object = find(Types.OBJECT);
    if (object == null) {
      throw new IOException("not a JDK: it has neither lib/modules nor rt.jar");
    }
    release = object.release();
  }

  /** The JDK that Moat runs on. */
  public static Jdk running() {
    return at(Path.of(System.getProperty("java.home")));
  }

  /** The JDK in a home directory. It is opened once and shared by all programs. */
  public static Jdk at(Path home) {
    try {
      Path real = home.toRealPath();
      synchronized (OPENED) {
        Jdk jdk = OPENED.get(real);
        if (jdk == null) {
          jdk = new Jdk(real);
          OPENED.put(real, jdk);
        }
        return jdk;
      }
    } catch (IOException e) {
      throw new InputException(home.toString(), e);
    }
  }

  private void openImage(Path home) throws IOException {
    URI jrt = URI.create("jrt:/");
    FileSystem image =
        Files.isSameFile(home, Path.of(System.getProperty("java.home")))
            ? FileSystems.getFileSystem(jrt)
            : FileSystems.newFileSystem(jrt, Map.of("java.home", home.toString()));
    for (Path root : list(image.getPath("/modules"))) {
      String name = String.valueOf(root.getFileName());
      ModuleDeclaration module =
          ModuleDeclaration.read(Files.readAllBytes(root.resolve("module-info.class")));
      Set<String> packages = module.packages().isEmpty() ? packagesBelow(root) : module.packages();
      addModule(name, root, packages);
      for (String pkg : packages) {
        Set<String> friends = module.exports().get(pkg);
        if (friends == null || !friends.isEmpty()) {
          Set<String> seeing = new TreeSet<>(friends == null ? Set.of() : friends);
          seeing.add(name);
          readers.put(pkg, seeing);
        }
      }
    }
  }

  private void openJars(Path home) throws IOException {
    for (Path jar : jarsOf(home)) {
      Path root = FileSystems.newFileSystem(jar).getPath("/");
      addModule(home.relativize(jar).toString(), root, packagesBelow(root));
    }
  }

  /** The jars of a JDK before 9, in the order in which its class loaders search them. */
  private static List<Path> jarsOf(Path home) throws IOException {
    Path lib = home.resolve(Files.isDirectory(home.resolve("jre")) ? "jre/lib" : "lib");
    List<Path> jars = new ArrayList<>();
    for (Path directory : List.of(lib.resolve("endorsed"), lib, lib.resolve("ext"))) {
      if (Files.exists(lib.resolve("rt.jar")) && Files.isDirectory(directory)) {
        list(directory).stream()
            .filter(file -> file.toString().endsWith(".jar"))
            .forEach(jars::add);
      }
    }
    return jars;
  }

  private void addModule(String name, Path root, Set<String> packages) {
    roots.put(name, root);
    packagesByModule.put(name, List.copyOf(new TreeSet<>(packages)));
    for (String pkg : packages) {
      modulesByPackage.computeIfAbsent(pkg, key -> new ArrayList<>()).add(name);
    }
  }

  private static Set<String> packagesBelow(Path root) throws IOException {
    try (Stream<Path> files = Files.walk(root)) {
      return files
          .map(file -> root.relativize(file).toString())
          .filter(name -> name.endsWith(".class") && name.contains("/"))
          .map(Types::packageOf)
          .collect(Collectors.toSet());
    }
  }

  private static List<Path> list(Path directory) throws IOException {
    try (Stream<Path> files = Files.list(directory)) {
      return files.distinct().sorted().toList();
    }
  }

  /**
   * Hashing a whole JDK would take longer than a warm run, so its files' sizes and times stand in.
   */
  private static String identityOf(Path home) throws IOException {
    StringJoiner identity = new StringJoiner(" ").add(home.toString());
    Path image = home.resolve("lib/modules");
    for (Path file : Files.exists(image) ? List.of(image) : jarsOf(home)) {
      identity.add(Files.size(file) + " " + Files.getLastModifiedTime(file).toMillis());
    }
    Path release = home.resolve("release");
    return identity
        .add(Files.isRegularFile(release) ? Digest.of(Files.readAllBytes(release)).toString() : "")
        .toString();
  }

  /** A text that differs between JDKs, and changes when one is updated. */
  public String identity() {
    return identity;
  }

  /** The real path of its home directory. */
  public Path home() {
    return home;
  }

  /** The feature release, such as 17. */
  public int release() {
    return release;
  }

  public @Nullable ClassEntry find(String className) {
    for (String module : modulesByPackage.getOrDefault(Types.packageOf(className), List.of())) {
      try {
        return read(module, className + ".class");
      } catch (NoSuchFileException | InvalidPathException absent) {
        // Before Java 9, another jar may hold the rest of the package.
      } catch (IOException e) {
        throw new InputException(InputReader.MODULE_PREFIX + module, e);
      }
    }
    return null;
  }

  /** Whether {@link #find} would find a class, without reading it. */
  public boolean has(String className) {
    try {
      return modulesByPackage.getOrDefault(Types.packageOf(className), List.of()).stream()
          .anyMatch(
              module ->
                  Files.exists(requireNonNull(roots.get(module)).resolve(className + ".class")));
    } catch (InvalidPathException absent) {
      return false;
    }
  }

  public boolean hasPackage(String pkg) {
    return modulesByPackage.containsKey(pkg);
  }

  /** Whether the JVM would refuse to take a class of a package from anywhere but the JDK. */
  public boolean reserves(String pkg) {
    return pkg.startsWith("java/") || (release >= FIRST_MODULAR_RELEASE && hasPackage(pkg));
  }

  /** Whether code outside the JDK can use the public types of a package. */
  public boolean isExported(String pkg) {
    return !readers.containsKey(pkg);
  }

  /** The JDK's packages whose code can use the public types of a package. */
  public List<String> packagesThatSee(String pkg) {

    List<String> packages = new ArrayList<>();
    for (String module : readers.getOrDefault(pkg, roots.keySet())) {
      packages.addAll(packagesByModule.getOrDefault(module, List.of()));
    }
    return packages;
  }

  /**
   * Who extends and who mentions what, among the classes of one package.
   *
   * @param store spares later processes reading those classes
   */
  public ClassIndex index(String pkg, @Nullable ValueStore store) {
    ClassIndex known = indexes.get(pkg);
    return known != null
        ? known
        : indexes.computeIfAbsent(
            pkg, key -> store == null ? ClassIndex.of(classesOf(pkg)) : storedIndex(pkg, store));
  }

  private ClassIndex storedIndex(String pkg, ValueStore store) {
    String page = ";index " + modulesByPackage.get(pkg) + identity;
    for (byte[] stored : store.find(page, pkg.hashCode())) {
      try {
        Decoder in = new Decoder(stored);
        if (in.string().equals(pkg)) {
          return ClassIndex.read(in);
        }
      } catch (RuntimeException malformed) {
        store.reportDamage();
      }
    }
    ClassIndex index = ClassIndex.of(classesOf(pkg));
    store.add(page, pkg.hashCode(), index.write(new Encoder().string(pkg)).toBytes());
    return index;
  }

  List<ClassEntry> module(String name) {
    List<String> packages = packagesByModule.get(name);
    if (packages == null) {
      throw new InputException(InputReader.MODULE_PREFIX + name, "the JDK has no such module");
    }
    return packages.stream().flatMap(pkg -> classesOf(pkg).stream()).toList();
  }

  public List<ClassEntry> classesOf(String pkg) {
    List<ClassEntry> classes = new ArrayList<>();
    for (String module : modulesByPackage.getOrDefault(pkg, List.of())) {
      try {
        for (Path file : list(requireNonNull(roots.get(module)).resolve(pkg))) {
          String name = String.valueOf(file.getFileName());
          if (name.endsWith(".class")) {
            classes.add(read(module, pkg + "/" + name));
          }
        }
      } catch (NoSuchFileException empty) {
        // A module may declare a package that this image leaves out.
      } catch (IOException e) {
        throw new InputException(InputReader.MODULE_PREFIX + module, e);
      }
    }
    return classes;
  }

  private ClassEntry read(String module, String path) throws IOException {
    // Unlike a channel, a stream of the image does not fail on a thread that is interrupted.
    try (InputStream stream =
        Files.newInputStream(requireNonNull(roots.get(module)).resolve(path))) {
      return new ClassEntry(InputReader.MODULE_PREFIX + module, path, path, stream.readAllBytes());
    }
  }
}
