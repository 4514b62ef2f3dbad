package dev.moat.program.input;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.ArchiveLimits;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Reads every class file of an input into memory, so that a jar may be rebuilt while its program is
 * open. It follows nested jars, and picks the versions that a multi-release jar offers the JDK.
 */
public final class InputReader {
  /** How an input names a module of the JDK. */
  public static final String MODULE_PREFIX = "jrt:/";

  private static final String MANIFEST = "META-INF/MANIFEST.MF";
  private static final String INDEX = "META-INF/INDEX.LIST";
  private static final Pattern SECTION_END = Pattern.compile("\\n\\r?\\n|\\r\\r");
  private static final Pattern JMOD_ROOT = Pattern.compile("^classes/");
  private static final Pattern CLASS_ROOT = Pattern.compile("^(BOOT-INF|WEB-INF)/classes/");

  /** The JVM seeks these very bytes before it parses a manifest, and so misses a folded line. */
  private static final Pattern UNFOLDED = Pattern.compile("(?i)Multi-Release: true");

  private final String input;
  private final int release;
  private final Pattern classRoot;

  private final List<ClassEntry> classes = new ArrayList<>();
  private final List<ClassEntry> otherVersions = new ArrayList<>();
  private final List<InputProblem> problems = new ArrayList<>();
  private final List<String> unreadableArchives = new ArrayList<>();
  private long totalBytes;

  private interface Source {
    InputStream open() throws IOException;
  }

  private InputReader(String input, int release) {
    this.input = input;
    this.release = release;
    this.classRoot = isJmod(input) ? JMOD_ROOT : CLASS_ROOT;
  }

  /** Reads a jar, war, jmod, class file, class directory or {@code jrt:/MODULE}. */
  public static Input read(String input, Jdk jdk) {
    return read(input, jdk, true, Input.FIRST).input();
  }

  /**
   * An input, and the other jars that it names.
   *
   * @param classPath empty unless the input is a jar that has one
   * @param indexed the jars that its {@code INDEX.LIST} names; null if it has none
   */
  record Contents(Input input, String classPath, @Nullable List<String> indexed) {}

  /**
   * The same, with what the manifest says.
   *
   * @param jarsOfDirectory false on the class path, where a directory does not supply its jars
   */
  static Contents read(String input, Jdk jdk, boolean jarsOfDirectory, int rank) {
    if (input.startsWith(MODULE_PREFIX)) {
      return new Contents(
          new Input(jdk.module(input.substring(MODULE_PREFIX.length())), true), "", null);
    }
    InputReader reader = new InputReader(input, jdk.release());
    try {
      Archive top = reader.readPath(Path.of(input), jarsOfDirectory);
      return new Contents(
          new Input(
              reader.classes,
              reader.otherVersions,
              reader.problems,
              isJmod(input),
              reader.unreadableArchives,
              rank),
          top.classPath,
          top.indexed);
    } catch (InvalidPathException e) {
      throw new InputException(input, "not a valid path");
    } catch (ZipException e) {
      throw new InputException(input, "not a jar or zip file (" + e.getMessage() + ")");
    } catch (IOException e) {
      throw new InputException(input, e);
    } catch (UncheckedIOException e) {
      throw new InputException(input, requireNonNull(e.getCause()));
    }
  }

  private Archive readPath(Path path, boolean jarsOfDirectory) throws IOException {
    Archive top = new Archive("", 0);
    if (Files.isDirectory(path)) {
      try (Stream<Path> files = Files.walk(path, FileVisitOption.FOLLOW_LINKS)) {
        for (Path file : files.filter(Files::isRegularFile).sorted().toList()) {
          String name = path.relativize(file).toString().replace(File.separatorChar, '/');
          if (jarsOfDirectory || !ArchiveLimits.isArchive(name)) {
            top.add(name, () -> Files.newInputStream(file));
          }
        }
      }
      top.layout = MultiReleaseEntries.Layout.EITHER;
      top.classPath = "";
      top.indexed = null;
    } else if (Files.size(path) == 0) {
      throw new InputException(input, "the file is empty");
    } else if (input.endsWith(".class")) {
      top.add(String.valueOf(path.getFileName()), () -> Files.newInputStream(path));
    } else {
      top.addAll(path);
    }
    top.finish();
    return top;
  }

  private static boolean isJmod(String input) {
    return input.endsWith(".jmod");
  }

  private byte[] readAtMost(Source source, int limit) throws IOException {
    try (InputStream stream = source.open()) {
      long room = ArchiveLimits.MAX_TOTAL_BYTES - totalBytes;
      byte[] bytes = stream.readNBytes((int) Math.min(limit, room) + 1);
      count(bytes.length);
      if (bytes.length > limit) {
        throw new IOException("larger than the limit of " + limit / ArchiveLimits.MEGABYTE + " MB");
      }
      return bytes;
    }
  }

  private void count(long bytes) {
    totalBytes += bytes;
    if (totalBytes > ArchiveLimits.MAX_TOTAL_BYTES) {
      throw tooLarge();
    }
  }

  private InputException tooLarge() {
    return new InputException(input, ArchiveLimits.TOO_LARGE);
  }

  private ZipFile openZip(Path file) throws IOException {
    try {
      return new ZipFile(file.toFile());
    } catch (OutOfMemoryError e) {
      // ZipFile asks for the whole table of entries in one piece, before it can be counted.
      throw tooLarge();
    }
  }

  /** Reads no further than the main section, since a parsed manifest is many times its size. */
  private byte[] mainSection(Source manifest) throws IOException {
    try (InputStream stream = manifest.open()) {
      byte[] start = stream.readNBytes(ArchiveLimits.MAX_MANIFEST_BYTES);
      count(start.length);
      Matcher end = SECTION_END.matcher(new String(start, StandardCharsets.ISO_8859_1));
      int length = end.find() ? end.end() : start.length;
      if (length == ArchiveLimits.MAX_MANIFEST_BYTES) {
        throw new IOException("its main section is larger than the limit of 1 MB");
      }
      return Arrays.copyOf(start, length);
    }
  }

  /** The entries of one jar or directory, until it is known which versions of them count. */
  private final class Archive {
    private final String prefix;
    private final int depth;
    private final MultiReleaseEntries versions = new MultiReleaseEntries();
    private MultiReleaseEntries.Layout layout = MultiReleaseEntries.Layout.PLAIN;
    private String classPath = "";
    private @Nullable List<String> indexed;

    Archive(String prefix, int depth) {
      this.prefix = prefix;
      this.depth = depth;
    }

    void add(String name, Source source) {
      try {
        if (name.endsWith(".class")) {
          addClass(name, source);
        } else if (ArchiveLimits.isArchive(name)) {
          addNested(name, source);
        } else if (name.equalsIgnoreCase(MANIFEST)) {
          addManifest(source);
        } else if (name.equals(INDEX)) {
          byte[] index = readAtMost(source, ArchiveLimits.MAX_CLASS_BYTES);
          indexed =
              new String(index, StandardCharsets.UTF_8)
                  .lines()
                  .filter(line -> line.endsWith(".jar"))
                  .toList();
        }
      } catch (IOException | IllegalArgumentException e) {
        String cause = e instanceof IOException io ? InputException.describe(io) : "a bad entry";
        problems.add(new InputProblem(input, prefix + name, "cannot be read: " + cause));
        if (ArchiveLimits.isArchive(name)) {
          unreadableArchives.add(prefix + name);
        }
      }
    }

    private void addManifest(Source source) throws IOException {
      // Should it be unreadable, nobody can say which versions run.
      layout = MultiReleaseEntries.Layout.EITHER;
      byte[] text = mainSection(source);
      Attributes main = new Manifest(new ByteArrayInputStream(text)).getMainAttributes();
      if (!Boolean.parseBoolean(main.getValue(Attributes.Name.MULTI_RELEASE))) {
        layout = MultiReleaseEntries.Layout.PLAIN;
      } else if (UNFOLDED.matcher(new String(text, StandardCharsets.ISO_8859_1)).find()) {
        layout = MultiReleaseEntries.Layout.MULTI_RELEASE;
      }
      classPath = Objects.toString(main.getValue(Attributes.Name.CLASS_PATH), "");
    }

    private void addClass(String name, Source source) throws IOException {
      if (name.equals("module-info.class") || name.endsWith("/module-info.class")) {
        return;
      }
      String path = classRoot.matcher(MultiReleaseEntries.unversioned(name)).replaceFirst("");
      byte[] bytes = {};
      try {
        bytes = readAtMost(source, ArchiveLimits.MAX_CLASS_BYTES);
      } finally {
        // An entry that fails stays, without bytes, so that its class counts as unknown code.
        versions.add(name, new ClassEntry(input, prefix + name, path, bytes));
      }
    }

    private void addNested(String name, Source source) throws IOException {
      if (depth == ArchiveLimits.MAX_NESTING) {
        throw new IOException("nested more than " + ArchiveLimits.MAX_NESTING + " archives deep");
      }
      count(ArchiveLimits.ARCHIVE_BYTES);
      Archive nested = new Archive(prefix + name + "!/", depth + 1);
      byte[] bytes = readAtMost(source, ArchiveLimits.MAX_NESTED_BYTES);
      // Only ZipFile finds the entries of every legal zip, and it needs a file.
      Path copy = Files.createTempFile("moat", ".jar");
      try {
        Files.write(copy, bytes);
        nested.addAll(copy);
      } finally {
        Files.delete(copy);
      }
      nested.finish();
    }

    void addAll(Path file) throws IOException {
      try (ZipFile zip = openZip(file)) {
        count((long) zip.size() * ArchiveLimits.ENTRY_BYTES);
        // Read as we go: only then does ZipFile tell two entries of one name apart.
        for (Enumeration<? extends ZipEntry> all = zip.entries(); all.hasMoreElements(); ) {
          ZipEntry entry = all.nextElement();
          count(prefix.length() + (long) entry.getName().length());
          add(entry.getName(), () -> zip.getInputStream(entry));
        }
      }
    }

    void finish() {
      versions.select(layout, release, classes, otherVersions, problems);
    }
  }
}
