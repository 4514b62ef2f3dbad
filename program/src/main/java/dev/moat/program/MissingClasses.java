package dev.moat.program;

import dev.moat.program.classfile.ClassFile;
import java.util.Collections;
import java.util.Comparator;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;

/** The classes that the program refers to and does not hold. */
public final class MissingClasses {
  private final SortedMap<String, ClassFile> fromInputs = new TreeMap<>();
  private final SortedMap<String, ClassFile> fromClassPath = new TreeMap<>();

  MissingClasses(ClassCatalog catalog, Predicate<String> isMissing) {
    for (ClassFile file : catalog.trusted.values()) {
      SortedMap<String, ClassFile> referrers =
          catalog.reported.containsKey(file.name()) ? fromInputs : fromClassPath;
      for (String name : file.references()) {
        if (isMissing.test(name)) {
          referrers.merge(name, file, BinaryOperator.minBy(Comparator.comparing(ClassFile::name)));
        }
      }
    }
    fromClassPath.keySet().removeAll(fromInputs.keySet());
  }

  public boolean has(String name) {
    return fromInputs.containsKey(name) || fromClassPath.containsKey(name);
  }

  /** Those that the inputs refer to, each with the first class that does. */
  public SortedMap<String, ClassFile> fromInputs() {
    return Collections.unmodifiableSortedMap(fromInputs);
  }

  /** The same for those that only the class path refers to. */
  public SortedMap<String, ClassFile> fromClassPath() {
    return Collections.unmodifiableSortedMap(fromClassPath);
  }
}
