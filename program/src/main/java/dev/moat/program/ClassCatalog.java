package dev.moat.program;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.MalformedClassException;
import dev.moat.program.classfile.ParsedCode;
import dev.moat.program.input.ClassEntry;
import dev.moat.program.input.Input;
import dev.moat.program.input.InputProblem;
import dev.moat.program.input.InputReader;
import dev.moat.program.input.Jdk;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Decides which class file stands for each name, whatever the order of the inputs.
 *
 * <p>A class is <em>distrusted</em> if it cannot be read, cannot be loaded, has too many
 * supertypes, or has rivals with other bytes, so that nobody can say which one will run. It then
 * counts as unknown code. Two copies are rivals unless one <em>shadows</em> the other: it lies
 * where a plain class loader finds it, in an input that is sure to be searched earlier.
 */
final class ClassCatalog {
  private static final Comparator<ClassFile> BY_PLACE =
      Comparator.comparing((ClassFile file) -> file.entry().input())
          .thenComparing(file -> file.entry().entry())
          .thenComparing(file -> file.entry().bytes(), Arrays::compare);

  final Map<String, ClassFile> trusted = new HashMap<>();
  final Set<String> distrusted = new HashSet<>();
  final SortedMap<String, ClassFile> reported = new TreeMap<>();
  final Set<InputProblem> problems = new HashSet<>();

  /** The problems that were met in reading the inputs, without those of the class path. */
  final Set<InputProblem> inputProblems;

  /** The classes that may stand in for those of the JDK. */
  final Set<String> modular = new HashSet<>();

  final Set<String> modularPackages = new HashSet<>();

  /** The packages that may hold a class which is distrusted, or was never seen. */
  final Set<String> taintedPackages = new HashSet<>();

  /** The nested archives that could not be read. */
  final Set<String> unreadableArchives = new HashSet<>();

  final ParsedCode parsedCode;
  private final Jdk jdk;
  private final List<ClassEntry> unreadable = new ArrayList<>();

  /** For each name, the rank at which the search for it is sure to end. */
  private final Map<String, Integer> foundAt = new HashMap<>();

  /** A class file, or why its entry holds none. */
  record Parsed(ClassEntry entry, @Nullable ClassFile file, String failure) {
    static Parsed of(ClassEntry entry, ParsedCode code) {
      try {
        boolean fromJdk = entry.input().startsWith(InputReader.MODULE_PREFIX);
        return new Parsed(
            entry, fromJdk ? ClassFile.trusted(entry, code) : ClassFile.checked(entry, code), "");
      } catch (MalformedClassException e) {
        return new Parsed(entry, null, String.valueOf(e.getMessage()));
      }
    }
  }

  ClassCatalog(Sources sources, ParsedCode parsedCode) {
    this.parsedCode = parsedCode;
    this.jdk = sources.jdk();
    Map<String, List<ClassFile>> candidates = new HashMap<>();
    for (Input input : sources.inputs()) {
      collect(input, candidates, parsed -> true);
      input.sureNames().forEach(name -> foundAt.put(name, Input.FIRST));
    }
    candidates.forEach((name, files) -> reported.put(name, choose(files)));
    this.inputProblems = Set.copyOf(problems);
    UnreadableClasses unreadableClasses =
        unreadable.isEmpty()
            ? null
            : new UnreadableClasses(
                unreadable, candidates.values().stream().flatMap(List::stream).toList());
    for (Input input : sources.classPath()) {
      candidates.clear();
      collect(input, candidates, parsed -> mayBeLoaded(input, parsed));
      input.sureNames().forEach(name -> foundAt.putIfAbsent(name, input.rank()));
      candidates.values().forEach(this::choose);
    }
    if (unreadableClasses != null) {
      ownNames().filter(unreadableClasses::mayBeNamed).forEach(distrusted::add);
      ownNames()
          .map(Types::packageOf)
          .filter(unreadableClasses::mayBeIn)
          .forEach(taintedPackages::add);
    }
    if (!unreadableArchives.isEmpty()) {
      ownNames().map(Types::packageOf).forEach(taintedPackages::add);
    }
    trusted.keySet().removeAll(distrusted);
    checkHierarchy();
    distrusted.forEach(name -> taintedPackages.add(Types.packageOf(name)));
  }

  /** From now on the code of each trusted class is seen through a rewrite. */
  void seeThrough(UnaryOperator<Code> rewrite) {
    trusted.replaceAll((name, file) -> file.through(rewrite));
    reported.replaceAll((name, file) -> trusted.getOrDefault(name, file));
  }

  /** The classes of the packages that an input can add to, which those of the JDK are not. */
  private Stream<String> ownNames() {
    return trusted.keySet().stream().filter(name -> !jdk.hasPackage(Types.packageOf(name)));
  }

  /**
   * The entries of the inputs' classes that a plain class loader would seek and not find, so that
   * it takes them from a jar that was not given.
   */
  Predicate<ClassEntry> misplaced() {
    List<ClassFile> misplaced =
        reported.values().stream()
            .filter(file -> file.entry().entry().equals(file.name() + ".class"))
            .flatMap(file -> file.references().stream())
            .distinct()
            .filter(name -> !foundAt.containsKey(name) && !distrusted.contains(name))
            .flatMap(name -> Stream.ofNullable(reported.get(name)))
            .toList();
    return entry ->
        misplaced.stream()
            .anyMatch(
                file ->
                    entry.expectedName().equals(file.name())
                        || Arrays.equals(entry.bytes(), file.entry().bytes()));
  }

  private void collect(
      Input input, Map<String, List<ClassFile>> candidates, Predicate<Parsed> counts) {
    problems.addAll(input.problems());
    unreadableArchives.addAll(input.unreadableArchives());
    for (ClassEntry entry : input.classes()) {
      Parsed parsed = Parsed.of(entry, parsedCode);
      ClassFile file = parsed.file();
      if (!counts.test(parsed)) {
        continue;
      }
      if (file == null) {
        distrust(entry.expectedName(), entry, parsed.failure());
        unreadable.add(entry);
      } else {
        candidates.computeIfAbsent(file.name(), name -> new ArrayList<>(1)).add(file);
        if (input.replacesJdk()) {
          modular.add(file.name());
          modularPackages.add(Types.packageOf(file.name()));
        }
      }
    }
  }

  /** On the class path the JVM finds a class only under its own name, and if none shadows it. */
  private boolean mayBeLoaded(Input input, Parsed parsed) {
    ClassFile file = parsed.file();
    String name = file == null ? parsed.entry().expectedName() : file.name();
    return (input.replacesJdk() || name.equals(parsed.entry().expectedName()))
        && (input.rank() == Input.UNRANKED
            || foundAt.getOrDefault(name, input.rank()) == input.rank())
        && !distrusted.contains(name);
  }

  private ClassFile choose(List<ClassFile> files) {
    String name = files.get(0).name();
    ClassFile chosen = trusted.computeIfAbsent(name, key -> Collections.min(files, BY_PLACE));
    for (ClassFile rival : files) {
      if (!Arrays.equals(rival.entry().bytes(), chosen.entry().bytes())) {
        String other = chosen.entry().input() + "!/" + chosen.entry().entry();
        distrust(name, rival.entry(), "differs from " + other + ", which defines the same class");
      }
    }
    ClassEntry original = modular.contains(name) ? null : jdk.find(name);
    if (original != null && !Arrays.equals(original.bytes(), chosen.entry().bytes())) {
      distrust(name, chosen.entry(), "differs from the JDK's class of the same name");
    }
    return chosen;
  }

  /** Peels off classes whose parents are all peeled. What is left lies on or below a cycle. */
  private void checkHierarchy() {
    Map<String, List<String>> children = new HashMap<>();
    Map<String, Integer> waiting = new HashMap<>();
    Deque<String> ready = new ArrayDeque<>();
    for (ClassFile file : trusted.values()) {
      for (String parent : file.parents()) {
        if (trusted.containsKey(parent)) {
          children.computeIfAbsent(parent, key -> new ArrayList<>()).add(file.name());
          waiting.merge(file.name(), 1, Integer::sum);
        }
      }
      if (!waiting.containsKey(file.name())) {
        ready.add(file.name());
      }
    }
    HierarchyLimits limits = new HierarchyLimits(trusted);
    while (!ready.isEmpty()) {
      String name = ready.remove();
      String excess = limits.add(name);
      if (excess != null) {
        distrust(name, requireNonNull(trusted.remove(name)).entry(), excess);
      }
      for (String child : children.getOrDefault(name, List.of())) {
        if (waiting.merge(child, -1, Integer::sum) == 0) {
          waiting.remove(child);
          ready.add(child);
        }
      }
    }
    for (String name : waiting.keySet()) {
      distrust(name, requireNonNull(trusted.remove(name)).entry(), "its hierarchy is cyclic");
    }
  }

  private void distrust(String name, ClassEntry entry, String cause) {
    distrusted.add(name);
    problems.add(new InputProblem(entry.input(), entry.entry(), cause));
  }
}
