package dev.moat.bench.optimize;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** Has the JVM verify every class of a jar, without running any of its code. */
public final class LinkClasses {
  public static final String LINKED = "linked";

  private LinkClasses() {}

  /** {@code LinkClasses BEFORE AFTER} fails if a class fares differently in the second jar. */
  public static void main(String[] arguments) throws IOException {
    SortedMap<String, String> before = link(Path.of(arguments[0]));
    SortedMap<String, String> after = link(Path.of(arguments[1]));
    List<String> changed =
        before.keySet().stream()
            .filter(name -> !before.getOrDefault(name, "").equals(after.get(name)))
            .toList();
    changed.forEach(name -> System.out.println(name + ": " + after.get(name)));
    long linked = after.values().stream().filter(LINKED::equals).count();
    System.out.printf(
        "%d classes verified, %d need a class that is absent, %d differ%n",
        linked, after.size() - linked, changed.size());
    System.exit(changed.isEmpty() ? 0 : 1);
  }

  /** For each class, {@link #LINKED} or the error that linking it ends in. */
  public static SortedMap<String, String> link(Path jar) throws IOException {
    SortedMap<String, String> results = new TreeMap<>();
    URL[] path = {jar.toUri().toURL()};
    try (ZipFile zip = new ZipFile(jar.toFile());
        URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader())) {
      zip.stream()
          .map(ZipEntry::getName)
          .filter(entry -> entry.endsWith(".class") && !entry.contains("-"))
          .map(entry -> entry.substring(0, entry.length() - ".class".length()).replace('/', '.'))
          .forEach(name -> results.put(name, link(name, loader)));
    }
    return results;
  }

  private static String link(String name, ClassLoader loader) {
    try {
      // HotSpot links a class, and so verifies it, before it reflects on its members.
      var unused = Class.forName(name, false, loader).getDeclaredConstructors();
      return LINKED;
    } catch (NoClassDefFoundError | ClassNotFoundException e) {
      return "needs an absent class";
    } catch (LinkageError e) {
      // A message names a loader or a module by its identity hash.
      return e.toString().replaceAll("@(0x)?\\p{XDigit}+", "");
    }
  }
}
