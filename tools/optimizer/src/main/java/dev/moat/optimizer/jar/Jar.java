package dev.moat.optimizer.jar;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.moat.bytecode.ArchiveLimits;
import dev.moat.optimizer.OptimizerException;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.Month;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A jar in memory. Its entries keep their order, times, comments and compression method, and a
 * script that comes before them stays there.
 */
public final class Jar {
  private static final Pattern SIGNATURE = Pattern.compile("(?i)META-INF/[^/]+\\.(RSA|DSA|EC)");
  private static final Pattern CLASS =
      Pattern.compile("(META-INF/versions/\\d+/)?(?:(?:BOOT|WEB)-INF/classes/)?(.+)\\.class");

  /** The time of an added entry. That of another entry would depend on the time zone. */
  private static final LocalDateTime ADDED_AT = LocalDateTime.of(1980, Month.FEBRUARY, 1, 0, 0);

  private record Entry(ZipEntry header, byte[] bytes) {}

  private final byte[] script;
  private final @Nullable String comment;
  private final List<Entry> entries;
  private final SortedMap<String, Entry> classes = new TreeMap<>();
  private final Map<String, List<byte[]>> ambiguous = new TreeMap<>();

  private Jar(byte[] script, @Nullable String comment, List<Entry> entries) {
    this.script = script;
    this.comment = comment;
    this.entries = entries;
    for (Entry entry : entries) {
      Matcher name = CLASS.matcher(entry.header().getName());
      if (name.matches() && !name.group(2).equals("module-info")) {
        ambiguous.computeIfAbsent(name.group(2), key -> new ArrayList<>()).add(entry.bytes());
        if (name.group(1) == null) {
          classes.put(name.group(2), entry);
        }
      }
    }
    ambiguous
        .entrySet()
        .removeIf(
            versions -> versions.getValue().size() == 1 && classes.containsKey(versions.getKey()));
    classes.keySet().removeAll(ambiguous.keySet());
  }

  /**
   * Reads a jar. Of entries with one name it keeps the one that the JVM would use.
   *
   * @throws OptimizerException if it cannot be read, or is signed
   */
  public static Jar read(Path path) {
    if (Files.isDirectory(path)) {
      throw new OptimizerException(path + ": is a directory, and only a jar can be optimised");
    }
    try (ZipFile zip = open(path)) {
      List<Entry> entries = new ArrayList<>();
      checkSize(path, zip);
      for (String name : zip.stream().map(ZipEntry::getName).distinct().toList()) {
        if (SIGNATURE.matcher(name).matches()) {
          throw new OptimizerException(
              path
                  + ": is signed by "
                  + name
                  + ", and rewriting would break the signature; optimise first and sign after");
        }
        entries.add(read(zip, zip.getEntry(name)));
      }
      return new Jar(
          entries.isEmpty() ? new byte[0] : script(path, zip), zip.getComment(), entries);
    } catch (NoSuchFileException e) {
      throw new OptimizerException(path + ": no such file", e);
    } catch (AccessDeniedException e) {
      throw new OptimizerException(path + ": permission denied", e);
    } catch (IOException | IllegalArgumentException e) {
      throw new OptimizerException(path + ": not a readable jar (" + e.getMessage() + ")", e);
    }
  }

  /** A jar of nothing but class files, by their internal names. */
  public static Jar of(SortedMap<String, byte[]> classFiles) {
    List<Entry> entries = new ArrayList<>();
    classFiles.forEach(
        (name, bytes) -> entries.add(new Entry(new ZipEntry(name + ".class"), bytes)));
    return new Jar(new byte[0], null, entries);
  }

  private static ZipFile open(Path path) throws IOException {
    try {
      return new ZipFile(path.toFile());
    } catch (OutOfMemoryError e) {
      // ZipFile asks for the whole table of entries in one piece, before it can be counted.
      throw tooLarge(path);
    }
  }

  /** Goes by the sizes that the jar states. An entry that turns out larger is damaged. */
  private static void checkSize(Path path, ZipFile zip) {
    long room = ArchiveLimits.MAX_TOTAL_BYTES;
    for (Enumeration<? extends ZipEntry> all = zip.entries(); all.hasMoreElements(); ) {
      ZipEntry header = all.nextElement();
      room -= ArchiveLimits.ENTRY_BYTES + header.getName().length();
      if (header.getSize() < 0 || header.getSize() > room) {
        throw tooLarge(path);
      }
      room -= header.getSize();
    }
  }

  private static OptimizerException tooLarge(Path path) {
    return new OptimizerException(path + ": " + ArchiveLimits.TOO_LARGE);
  }

  private static Entry read(ZipFile zip, ZipEntry header) throws IOException {
    try (InputStream stream = zip.getInputStream(header)) {
      byte[] bytes = new byte[(int) header.getSize()];
      if (stream.readNBytes(bytes, 0, bytes.length) < bytes.length
          || stream.read() >= 0
          || checksum(bytes) != header.getCrc()) {
        throw new ZipException(header.getName() + " is damaged");
      }
      return new Entry(header, bytes);
    }
  }

  private static byte[] script(Path path, ZipFile zip) throws IOException {
    try (InputStream stream = new BufferedInputStream(Files.newInputStream(path))) {
      return Preamble.read(stream, name -> zip.getEntry(name) != null);
    }
  }

  private static long checksum(byte[] bytes) {
    CRC32 checksum = new CRC32();
    checksum.update(bytes);
    return checksum.getValue();
  }

  /** The class files by the internal name that their place gives them, ambiguous ones aside. */
  public SortedMap<String, byte[]> classes() {
    SortedMap<String, byte[]> files = new TreeMap<>();
    classes.forEach((name, entry) -> files.put(name, entry.bytes()));
    return files;
  }

  /** Every version of the classes that depend on the JVM's version, or are there twice. */
  public Map<String, List<byte[]>> ambiguousClasses() {
    return ambiguous;
  }

  /**
   * The same jar with other bytes for some of its {@link #classes}. A class that it lacks comes
   * last, in the directory of its package.
   */
  public Jar with(Map<String, byte[]> changed) {
    Map<String, Entry> byPath = new LinkedHashMap<>();
    entries.forEach(entry -> byPath.put(entry.header().getName(), entry));
    classes.forEach(
        (name, entry) ->
            byPath.put(
                entry.header().getName(),
                new Entry(entry.header(), changed.getOrDefault(name, entry.bytes()))));
    for (String name : new TreeSet<>(Sets.difference(changed.keySet(), classes.keySet()))) {
      for (String path : pathsFor(name)) {
        ZipEntry header = new ZipEntry(path);
        header.setTimeLocal(ADDED_AT);
        byPath.put(path, new Entry(header, requireNonNull(changed.get(name))));
      }
    }
    return new Jar(script, comment, List.copyOf(byPath.values()));
  }

  /** A package may lie both at the root and under {@code BOOT-INF}, for different loaders. */
  private List<String> pathsFor(String name) {
    String folder = folderOf(name);
    return classes.entrySet().stream()
        .filter(other -> folderOf(other.getKey()).equals(folder))
        .map(other -> folderOf(other.getValue().header().getName()))
        .distinct()
        .map(path -> path + name.substring(folder.length()) + ".class")
        .toList();
  }

  private static String folderOf(String path) {
    return path.substring(0, path.lastIndexOf('/') + 1);
  }

  /** Writes the jar and closes the stream. */
  public void writeTo(OutputStream out) throws IOException {
    Preamble file = new Preamble(new BufferedOutputStream(out), script);
    try (ZipOutputStream zip = new ZipOutputStream(file)) {
      zip.setComment(comment);
      for (Entry entry : entries) {
        ZipEntry header = new ZipEntry(entry.header());
        header.setSize(entry.bytes().length);
        header.setCrc(checksum(entry.bytes()));
        header.setCompressedSize(header.getMethod() == ZipEntry.STORED ? header.getSize() : -1);
        zip.putNextEntry(header);
        zip.write(entry.bytes());
        zip.closeEntry();
      }
      file.startDirectory();
    }
  }
}
