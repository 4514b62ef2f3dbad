package dev.moat.program;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.symbol.Types;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The unreadable class files of the inputs, and the names that they may have.
 *
 * <p>An input need not start at the class root. If it starts above, as {@code target} does, a name
 * is some end of the path. If it starts below, or is a single file, the path gives only the simple
 * name. The input's readable classes show which it is, and without any it may be either.
 */
final class UnreadableClasses {
  private final Ends paths = new Ends();
  private final Ends directories = new Ends();

  /** The paths that say nothing of the package. */
  private final Ends loose = new Ends();

  UnreadableClasses(List<ClassEntry> unreadable, Collection<ClassFile> readable) {
    Map<String, Boolean> pathsEndInNames = new HashMap<>();
    for (ClassFile file : readable) {
      boolean fits = ("/" + file.entry().entry()).endsWith("/" + file.name() + ".class");
      pathsEndInNames.merge(file.entry().input(), fits, Boolean::logicalAnd);
    }
    for (ClassEntry entry : unreadable) {
      boolean placed = pathsEndInNames.getOrDefault(entry.input(), false);
      (placed ? paths : loose).add(entry.expectedName());
      directories.add(Types.packageOf(entry.expectedName()));
    }
  }

  boolean mayBeNamed(String name) {
    return paths.has(name) || loose.has(name.substring(name.lastIndexOf('/') + 1));
  }

  boolean mayBeIn(String pkg) {
    return pkg.isEmpty() || !loose.backwards.isEmpty() || directories.has(pkg);
  }

  /** Paths, which can be asked for by their last few parts. */
  private static final class Ends {
    private final NavigableSet<String> backwards = new TreeSet<>();

    void add(String path) {
      backwards.add(reverse(path));
    }

    boolean has(String end) {
      String wanted = reverse(end);
      String nearest = backwards.ceiling(wanted);
      return nearest != null && nearest.startsWith(wanted);
    }

    private static String reverse(String path) {
      return new StringBuilder("/").append(path).reverse().toString();
    }
  }
}
