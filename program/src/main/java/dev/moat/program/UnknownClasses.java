package dev.moat.program;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.SubclassingFramework;
import dev.moat.program.input.InputProblem;
import dev.moat.program.input.Jdk;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The code that may run though the program does not hold it, and the packages that it may lie in.
 */
final class UnknownClasses {
  /** By the name of a class or of a nested archive. */
  final SortedMap<String, String> causes = new TreeMap<>();

  /** By the name of a framework, one class that uses it. */
  final SortedMap<String, String> absentFrameworks = new TreeMap<>();

  final Set<String> taintedPackages;
  final Set<InputProblem> problems;
  final MissingClasses missing;

  private final ClassCatalog catalog;
  private final Jdk jdk;
  private final Function<String, @Nullable ClassFile> classes;
  private final Map<String, Boolean> inJdk = new HashMap<>();
  private final Set<String> missingSupertypes = new HashSet<>();

  UnknownClasses(ClassCatalog catalog, Jdk jdk, Function<String, @Nullable ClassFile> classes) {
    this.catalog = catalog;
    this.jdk = jdk;
    this.classes = classes;
    this.taintedPackages = new HashSet<>(catalog.taintedPackages);
    this.problems = new HashSet<>(catalog.problems);
    this.missing = new MissingClasses(catalog, this::isMissing);
    catalog.trusted.values().forEach(this::checkParents);
    missing.fromInputs().forEach(this::addMissing);
    missing.fromClassPath().forEach(this::addMissing);
    catalog.distrusted.forEach(name -> causes.put(name, "cannot be read or trusted"));
    catalog.unreadableArchives.forEach(name -> causes.put(name, "cannot be read"));
    findAbsentFrameworks();
  }

  private void findAbsentFrameworks() {
    Set<SubclassingFramework> seen = new HashSet<>();
    for (ClassFile user : catalog.reported.values()) {
      for (SubclassingFramework framework : SubclassingFramework.usedBy(user)) {
        if (seen.add(framework)
            && catalog.trusted.values().stream().noneMatch(framework::generatesThrough)) {
          absentFrameworks.put(framework.name(), user.name());
          causes.putIfAbsent(
              user.name(), "uses " + framework.name() + ", which defines classes at run time");
        }
      }
    }
  }

  private void checkParents(ClassFile file) {
    for (String parent : file.parents()) {
      if (classes.apply(parent) == null) {
        taintedPackages.add(Types.packageOf(parent));
        causes.put(parent, "is a missing supertype");
        if (catalog.reported.containsKey(file.name())) {
          missingSupertypes.add(parent);
          String state = catalog.distrusted.contains(parent) ? " is unknown code" : " is missing";
          String cause = "its supertype " + Types.display(parent) + state;
          problems.add(new InputProblem(file.entry().input(), file.entry().entry(), cause));
        }
      }
    }
  }

  /** A missing class may turn up at run time, and extend whatever its package can see. */
  private void addMissing(String name, ClassFile referrer) {
    if (!jdk.reserves(Types.packageOf(name))) {
      taintedPackages.add(Types.packageOf(name));
      causes.putIfAbsent(
          name, "is missing, and " + Types.display(referrer.name()) + " refers to it");
    }
    if (catalog.reported.containsKey(referrer.name()) && !missingSupertypes.contains(name)) {
      String cause = "it refers to " + Types.display(name) + ", which is missing";
      problems.add(new InputProblem(referrer.entry().input(), referrer.entry().entry(), cause));
    }
  }

  private boolean isMissing(String name) {
    return !catalog.trusted.containsKey(name)
        && !catalog.distrusted.contains(name)
        && !inJdk.computeIfAbsent(name, jdk::has);
  }

  Set<String> missingFrom(ClassFile file) {
    return file.references().stream().filter(this::isMissing).collect(Collectors.toSet());
  }
}
