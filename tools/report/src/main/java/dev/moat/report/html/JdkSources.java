package dev.moat.report.html;

import dev.moat.report.files.TextFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The {@code src.zip} of a JDK. */
final class JdkSources implements Closeable {
  private final ZipFile zip;

  /** By names like {@code java/util/List.java}. */
  private final Map<String, ZipEntry> entries = new HashMap<>();

  JdkSources(Path file) throws IOException {
    zip = new ZipFile(file.toFile());
    zip.stream().forEach(entry -> entries.putIfAbsent(withoutModule(entry.getName()), entry));
  }

  /** Before Java 9 the archive lay in the home itself, or beside a home that is the JRE. */
  static Optional<Path> find(Path home) {
    Path old = home.endsWith("jre") ? home.resolveSibling("src.zip") : home.resolve("src.zip");
    return Stream.of(home.resolve("lib/src.zip"), old).filter(Files::isRegularFile).findFirst();
  }

  /** The lines of a file such as {@code java/util/List.java}; empty if it is not there. */
  List<String> lines(String name) throws IOException {
    ZipEntry entry = entries.get(name);
    return entry == null
        ? List.of()
        : TextFile.decode(zip.getInputStream(entry).readAllBytes()).lines().toList();
  }

  @Override
  public void close() throws IOException {
    zip.close();
  }

  /**
   * The name of each of the JDK's modules has a dot, and that of a package's directory has none.
   */
  private static String withoutModule(String name) {
    int slash = name.indexOf('/');
    return name.lastIndexOf('.', slash) >= 0 ? name.substring(slash + 1) : name;
  }
}
