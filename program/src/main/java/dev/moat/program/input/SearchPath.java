package dev.moat.program.input;

import java.io.File;
import java.io.IOException;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Reads the inputs and the class path of a program. As for the JVM, what the {@code Class-Path} of
 * a jar's manifest names is searched right after that jar.
 */
public final class SearchPath {
  private static final Pattern BLANKS = Pattern.compile("\\s+");

  private final Jdk jdk;
  private final boolean followsManifests;
  private final List<Input> inputs = new ArrayList<>();
  private final List<Input> classPath = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Set<Path> opened = new HashSet<>();

  /**
   * Reads everything.
   *
   * @throws InputException if an input or an entry of the class path cannot be opened
   */
  public SearchPath(
      Collection<String> inputNames,
      Collection<String> entries,
      Jdk jdk,
      boolean followsManifests) {
    this.jdk = jdk;
    this.followsManifests = followsManifests;
    // The order of the inputs must not matter.
    SortedMap<String, String> named = new TreeMap<>();
    for (String name : inputNames) {
      InputReader.Contents contents = InputReader.read(name, jdk, true);
      inputs.add(contents.input());
      opened.add(realPath(name));
      named.put(name, contents.classPath());
    }
    named.forEach(this::follow);
    List<String> empty = new ArrayList<>();
    for (String entry : entries) {
      Input library = addLibrary(entry);
      if (library != null && !suppliesClasses(library)) {
        empty.add(entry);
      }
    }
    warnings.addAll(EmptyEntries.explain(empty));
  }

  public List<Input> inputs() {
    return inputs;
  }

  /** In the order of search. */
  public List<Input> classPath() {
    return classPath;
  }

  /** What is probably a mistake in the class path, though the JVM would pass over it. */
  public List<String> warnings() {
    return warnings;
  }

  /** Null if the entry has been read before. */
  private @Nullable Input addLibrary(String entry) {
    if (!opened.add(realPath(entry))) {
      return null;
    }
    InputReader.Contents contents = InputReader.read(entry, jdk, false);
    classPath.add(contents.input());
    follow(entry, contents.classPath());
    return contents.input();
  }

  private void follow(String jar, String manifestClassPath) {
    if (!followsManifests || manifestClassPath.isBlank()) {
      return;
    }
    List<String> unusable = new ArrayList<>();
    for (String url : BLANKS.splitAsStream(manifestClassPath.strip()).toList()) {
      Path file = locate(realPath(jar), url);
      try {
        if (file != null) {
          addLibrary(file.toString());
        } else {
          unusable.add(url);
        }
      } catch (InputException e) {
        unusable.add(url);
      }
    }
    if (!unusable.isEmpty()) {
      warnings.add(
          jar
              + ": the Class-Path of its manifest names "
              + String.join(", ", unusable)
              + ", which cannot be read");
    }
  }

  /** Only a URL that ends in a slash is a directory. One of another host is never opened. */
  private static @Nullable Path locate(Path jar, String relative) {
    try {
      URL url = new URL(jar.toUri().toURL(), relative);
      if (!url.getProtocol().equalsIgnoreCase("file")
          || !(url.getHost().isEmpty() || url.getHost().equalsIgnoreCase("localhost"))) {
        return null;
      }
      String path = URLDecoder.decode(url.getFile().replace("+", "%2B"), StandardCharsets.UTF_8);
      Path file = new File(path).toPath();
      return (path.endsWith("/") ? Files.isDirectory(file) : Files.isRegularFile(file))
          ? file
          : null;
    } catch (MalformedURLException | IllegalArgumentException malformed) {
      return null;
    }
  }

  /** One that cannot be found fails when it is read. */
  private static Path realPath(String name) {
    try {
      return Path.of(name).toRealPath();
    } catch (IOException e) {
      return Path.of(name);
    } catch (InvalidPathException e) {
      return Path.of("");
    }
  }

  private static boolean suppliesClasses(Input library) {
    return library.replacesJdk()
        || !library.flaws().isEmpty()
        || library.classes().stream().anyMatch(SearchPath::liesUnderItsName);
  }

  private static boolean liesUnderItsName(ClassEntry entry) {
    try {
      return new ClassReader(entry.bytes()).getClassName().equals(entry.expectedName());
    } catch (RuntimeException malformed) {
      // It becomes a listed problem.
      return true;
    }
  }
}
