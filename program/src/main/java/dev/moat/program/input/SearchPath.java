package dev.moat.program.input;

import com.google.common.base.Splitter;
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
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;

/**
 * Reads the inputs and the class path of a program. As for the JVM, what the {@code Class-Path} of
 * a jar's manifest names is searched right after that jar. Where the JVM's order is not known,
 * entries share a {@linkplain Input#rank rank}.
 */
public final class SearchPath {
  private static final Splitter BLANKS = Splitter.onPattern("\\s+").omitEmptyStrings();

  private final Jdk jdk;
  private final boolean followsManifests;
  private final List<Input> inputs = new ArrayList<>();
  private final List<Input> classPath = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private final Set<Path> opened = new HashSet<>();
  private int lastRank = Input.FIRST;

  /**
   * Reads everything.
   *
   * @param entries those of the class path, in groups that have no order within them
   * @throws InputException if an input or an entry of the class path cannot be opened
   */
  public SearchPath(
      Collection<String> inputNames,
      Collection<List<String>> entries,
      Jdk jdk,
      boolean followsManifests) {
    this.jdk = jdk;
    this.followsManifests = followsManifests;
    // The order of the inputs must not matter.
    SortedMap<String, InputReader.Contents> named = new TreeMap<>();
    for (String name : inputNames) {
      InputReader.Contents contents = InputReader.read(name, jdk, true, Input.FIRST);
      inputs.add(contents.input());
      opened.add(realPath(name));
      named.put(name, contents);
    }
    // What one input names may be searched before another input.
    IntSupplier afterInput = named.size() > 1 ? () -> Input.FIRST : () -> ++lastRank;
    named.forEach((name, contents) -> follow(name, realPath(name), contents, afterInput));
    List<String> empty = new ArrayList<>();
    for (List<String> group : entries) {
      int shared = ++lastRank;
      IntSupplier ranks = group.size() > 1 ? () -> shared : () -> ++lastRank;
      for (String entry : group) {
        Input library = addLibrary(entry, realPath(entry), ranks);
        if (library != null && !suppliesClasses(library)) {
          empty.add(entry);
        }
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

  /**
   * Null if the entry has been read before.
   *
   * @param base where its relative URLs start. The JVM resolves a symbolic link that the command
   *     line names, but not one that a manifest names
   */
  private @Nullable Input addLibrary(String entry, Path base, IntSupplier ranks) {
    Path directory = realPath(base.resolveSibling("").toString());
    if (!opened.add(directory.resolve(base.toFile().getName()))) {
      return null;
    }
    InputReader.Contents contents = InputReader.read(entry, jdk, false, ranks.getAsInt());
    classPath.add(contents.input());
    follow(entry, base, contents, ranks);
    return contents.input();
  }

  /** Up to JDK 17 an index replaces the {@code Class-Path}, and later JDKs ignore the index. */
  private void follow(String jar, Path base, InputReader.Contents contents, IntSupplier ranks) {
    if (!followsManifests) {
      return;
    }
    List<String> indexed = contents.indexed();
    List<String> unusable = new ArrayList<>();
    for (String url : BLANKS.split(contents.classPath())) {
      if (!addNamed(base, url, indexed == null ? ranks : () -> Input.UNRANKED)) {
        unusable.add(url);
      }
    }
    if (indexed != null) {
      indexed.forEach(url -> addNamed(base, url, () -> Input.UNRANKED));
    }
    if (!unusable.isEmpty()) {
      warnings.add(
          jar
              + ": the Class-Path of its manifest names "
              + String.join(", ", unusable)
              + ", which cannot be read");
    }
  }

  /** Whether the URL names something that can be read. */
  private boolean addNamed(Path base, String url, IntSupplier ranks) {
    Path file = locate(base, url);
    try {
      if (file != null) {
        addLibrary(file.toString(), file, ranks);
      }
      return file != null;
    } catch (InputException e) {
      return false;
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
        || !library.problems().isEmpty()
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
