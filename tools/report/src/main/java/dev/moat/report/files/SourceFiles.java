package dev.moat.report.files;

import dev.moat.api.Position;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Finds the source of a class in directories and source jars. */
public final class SourceFiles {
  private static final int MAX_BYTES = 16 << 20;

  private final List<Path> roots;

  public SourceFiles(List<Path> roots) {
    this.roots = List.copyOf(roots);
  }

  /** The lines of the file that holds a position; empty if no root has it, or it is over 16 MB. */
  public List<String> lines(Position position) throws IOException {
    for (Path root : roots) {
      for (String name : names(position)) {
        byte[] bytes = read(root, name);
        if (bytes != null) {
          return bytes.length > MAX_BYTES ? List.of() : TextFile.decode(bytes).lines().toList();
        }
      }
    }
    return List.of();
  }

  /** The file that holds a position, if a root that is a directory has it. */
  public Optional<Path> locate(Position position) {
    return roots.stream()
        .flatMap(root -> names(position).stream().map(name -> new File(root.toFile(), name)))
        .filter(File::isFile)
        .findFirst()
        .map(File::toPath);
  }

  /** The directory of a class's package, such as {@code a/b/}. */
  public static String directoryOf(String className) {
    return className.substring(0, className.lastIndexOf('.') + 1).replace('.', '/');
  }

  /** Kotlin and Scala sources need not lie in the directory of their package. */
  private static List<String> names(Position position) {
    String file = position.file();
    String directory = directoryOf(position.method().className());
    // The names come from a jar, and must not lead out of the roots.
    boolean safe =
        file != null && file.matches("[^/\\\\:\\x00]+") && directory.matches("([^/\\\\:\\x00]+/)*");
    return safe ? List.of(directory + file, file) : List.of();
  }

  private static byte @Nullable [] read(Path root, String name) throws IOException {
    if (Files.isDirectory(root)) {
      File file = new File(root.toFile(), name);
      try (InputStream in = file.isFile() ? new FileInputStream(file) : null) {
        return in == null ? null : in.readNBytes(MAX_BYTES + 1);
      }
    }
    try (ZipFile jar = new ZipFile(root.toFile())) {
      ZipEntry entry = jar.getEntry(name);
      return entry == null ? null : jar.getInputStream(entry).readNBytes(MAX_BYTES + 1);
    }
  }
}
