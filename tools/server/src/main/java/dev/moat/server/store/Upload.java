package dev.moat.server.store;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.moat.api.World;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The files of a job. Equal uploads lie in one directory, so their paths are equal too, and the
 * cache knows the whole report.
 *
 * @param digest a hash of the settings, and of the role, name and bytes of every part
 * @param entries the entry points, sorted
 * @param parts the inputs by name, which is how the analysis would order them; then the others as
 *     they were sent
 */
public record Upload(
    String digest, World world, boolean trustsFields, List<String> entries, List<Part> parts) {
  /** What a file is for. */
  public enum Role {
    INPUT,
    CLASSPATH,
    SOURCES;

    /** The name of the form field. */
    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * One file.
   *
   * @param name what the client calls it: a label, never a path
   */
  public record Part(Role role, String name, long bytes) {
    /** The ending that tells the analysis what kind of file this is. */
    public String suffix() {
      return Stream.of(".class", ".jmod").filter(name::endsWith).findFirst().orElse(".jar");
    }
  }

  /** Where the part at an index lies. */
  public Path file(Path directory, int index) {
    return directory.resolve(
        String.format(Locale.ROOT, "%04d%s", index, parts.get(index).suffix()));
  }

  public List<Path> files(Path directory, Role role) {
    return IntStream.range(0, parts.size())
        .filter(index -> parts.get(index).role() == role)
        .mapToObj(index -> file(directory, index))
        .toList();
  }

  public List<String> names(Role role) {
    return parts.stream().filter(part -> part.role() == role).map(Part::name).toList();
  }

  public long bytes() {
    return parts.stream().mapToLong(Part::bytes).sum();
  }
}
