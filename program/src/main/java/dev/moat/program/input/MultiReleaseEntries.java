package dev.moat.program.input;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The versions of the classes of one jar or directory, and which of them a JVM would load. */
final class MultiReleaseEntries {
  private static final String DIRECTORY = "META-INF/versions/";
  private static final Pattern VERSIONED = Pattern.compile(DIRECTORY + "([^/]+)/(.+)");

  /** The JVM looks a version up by its plain number, so it never finds {@code 011}. */
  private static final Pattern NUMBER = Pattern.compile("[1-9]\\d{0,3}");

  private static final int BASE = 0;
  private static final int OLDEST = 8;
  private static final int NEVER_LOADED = Integer.MAX_VALUE;

  private final Map<String, NavigableMap<Integer, List<ClassEntry>>> byPath = new TreeMap<>();

  /** Whether the JVM looks at the versioned entries. */
  enum Layout {
    PLAIN,
    MULTI_RELEASE,

    /**
     * A class directory, which it does once that is packed; or a jar whose manifest leaves doubt.
     */
    EITHER
  }

  /** The name of an entry without the directory of its version. */
  static String unversioned(String name) {
    Matcher versioned = VERSIONED.matcher(name);
    return versioned.matches() ? versioned.group(2) : name;
  }

  static boolean isVersioned(ClassEntry entry) {
    return entry.entry().startsWith(DIRECTORY);
  }

  /** Adds the class that lies under a name. */
  void add(String name, ClassEntry entry) {
    byPath
        .computeIfAbsent(entry.path(), path -> new TreeMap<>())
        .computeIfAbsent(versionOf(name), version -> new ArrayList<>())
        .add(entry);
  }

  private static int versionOf(String name) {
    Matcher versioned = VERSIONED.matcher(name);
    if (!versioned.matches()) {
      return BASE;
    }
    String number = versioned.group(1);
    return NUMBER.matcher(number).matches() && Integer.parseInt(number) >= OLDEST
        ? Integer.parseInt(number)
        : NEVER_LOADED;
  }

  /**
   * Sorts the entries out for a JDK.
   *
   * @param loaded gets those that it may load; two of one name are rivals
   * @param others gets those that only other JDKs load
   * @param problems gets the classes of which it loads no version
   */
  void select(
      Layout layout,
      int release,
      List<ClassEntry> loaded,
      List<ClassEntry> others,
      List<InputProblem> problems) {
    int newest = layout == Layout.PLAIN || release < Jdk.FIRST_MODULAR_RELEASE ? BASE : release;
    for (NavigableMap<Integer, List<ClassEntry>> versions : byPath.values()) {
      Integer chosen = versions.floorKey(newest);
      versions.forEach(
          (version, entries) -> {
            if (version.equals(chosen) || (layout == Layout.EITHER && version == BASE)) {
              loaded.addAll(entries);
            } else if (layout != Layout.PLAIN && version != NEVER_LOADED) {
              others.addAll(entries);
            }
          });
      if (chosen == null) {
        ClassEntry hidden = versions.firstEntry().getValue().get(0);
        String cause = whyHidden(layout, versions.firstKey());
        problems.add(new InputProblem(hidden.input(), hidden.entry(), "not analysed: " + cause));
      }
    }
  }

  private static String whyHidden(Layout layout, int version) {
    if (version == NEVER_LOADED) {
      return "no JVM looks in this directory of versions";
    }
    return layout == Layout.PLAIN
        ? "the manifest lacks Multi-Release: true"
        : "it is for a newer JDK";
  }
}
