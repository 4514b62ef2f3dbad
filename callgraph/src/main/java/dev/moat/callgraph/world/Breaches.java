package dev.moat.callgraph.world;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.ClassLoading;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * The classes that reopen a closed world, and the types that they leave closed.
 *
 * <p>The optional dependency of a library was compiled without the application, so it cannot name
 * the application's types. Should one of its objects implement such a type all the same, it comes
 * in as a type of the library, and only a cast makes it the receiver of the application's calls.
 *
 * @param causes by the name of the class
 * @param extent the widest of theirs
 * @param spared the types that stay closed though those of the libraries do not
 */
public record Breaches(SortedMap<String, Cause> causes, Extent extent, Set<String> spared) {
  /** From the narrowest to the widest. */
  public enum Extent {
    /** The package of a missing class, which it would share with seen classes. */
    PACKAGE,

    /** The types of the libraries and the JDK, and those that the application casts to. */
    LIBRARIES,

    WORLD
  }

  /**
   * Why a class reopens the world.
   *
   * @param text continues the name of the class
   */
  public record Cause(String text, Extent extent) {}

  /** The causes that reach furthest, sorted. */
  public List<Map.Entry<String, Cause>> widest() {
    return causes.entrySet().stream().filter(cause -> cause.getValue().extent() == extent).toList();
  }

  /** Whether code may run that the program does not hold. */
  public boolean letCodeIn() {
    return extent != Extent.PACKAGE;
  }

  /** Whether that code may name a type. */
  public boolean expose(String type) {
    return letCodeIn() && !spared.contains(type);
  }

  /**
   * Finds them.
   *
   * @param mayRun false if the entry points are known to reach none of them
   */
  static Breaches in(Program program, boolean mayRun) {
    Set<String> application = mayRun ? layeredApplication(program) : Set.of();
    Set<String> needed = neededBy(program, application);
    SortedMap<String, Cause> causes = new TreeMap<>();
    program
        .unknownClasses()
        .forEach(
            (name, text) -> {
              boolean optional =
                  !application.isEmpty() && program.missing().has(name) && !needed.contains(name);
              Extent extent = optional ? Extent.LIBRARIES : Extent.WORLD;
              causes.put(name, new Cause(text, mayRun ? extent : Extent.PACKAGE));
            });
    program
        .applicationClasses()
        .filter(file -> mayRun && ClassLoading.of(file) != ClassLoading.NONE)
        .forEach(
            file ->
                causes.put(
                    file.name(), new Cause("loads or defines classes at run time", Extent.WORLD)));
    Extent extent =
        causes.values().stream()
            .map(Cause::extent)
            .max(Comparator.naturalOrder())
            .orElse(Extent.PACKAGE);
    return new Breaches(
        Collections.unmodifiableSortedMap(causes),
        extent,
        extent == Extent.LIBRARIES ? neverCastTo(program, application) : Set.of());
  }

  /**
   * The classes of the inputs outside their nested archives. Empty if no class is missing, or if a
   * library refers to one of them, so that it is not known which side was compiled first.
   */
  private static Set<String> layeredApplication(Program program) {
    if (program.unknownClasses().isEmpty()) {
      return Set.of();
    }
    Set<String> application =
        program.reported().values().stream()
            .filter(file -> file.entry().archive().equals(file.entry().input()))
            .map(ClassFile::name)
            .filter(program::isApplicationClass)
            .collect(Collectors.toSet());
    boolean isReferredTo =
        program
            .applicationClasses()
            .filter(file -> !application.contains(file.name()))
            .anyMatch(file -> !Collections.disjoint(application, file.references()));
    return isReferredTo ? Set.of() : application;
  }

  /** The types that some classes name, and the supertypes of those. */
  private static Set<String> neededBy(Program program, Set<String> classes) {
    return withSupertypes(
        program, filesOf(program, classes).flatMap(file -> file.references().stream()));
  }

  private static Set<String> neverCastTo(Program program, Set<String> application) {
    Set<String> spared = new HashSet<>(application);
    spared.removeAll(
        withSupertypes(program, filesOf(program, application).flatMap(Breaches::checkedTypes)));
    return spared;
  }

  private static Stream<ClassFile> filesOf(Program program, Set<String> names) {
    return names.stream().map(name -> requireNonNull(program.find(name)));
  }

  private static Set<String> withSupertypes(Program program, Stream<String> types) {
    Set<String> names = new HashSet<>();
    types
        .distinct()
        .forEach(
            type -> {
              names.add(type);
              names.addAll(program.hierarchy().ancestry(type).names());
            });
    return names;
  }

  /** What a cast, a store into an array or the adapter of a lambda checks an object against. */
  private static Stream<String> checkedTypes(ClassFile file) {
    Stream.Builder<Type> types = Stream.builder();
    for (Member member : file.methods()) {
      Code code = file.written(member.ref());
      for (int at = 0; at < code.size(); at++) {
        Lambda lambda = code.lambda(at);
        if (lambda != null) {
          Arrays.stream(lambda.instantiated().getArgumentTypes()).forEach(types);
          types.add(lambda.instantiated().getReturnType());
        } else if (code.instruction(at) instanceof MultiANewArrayInsnNode rows) {
          types.add(Type.getType(rows.desc));
        } else if (code.instruction(at) instanceof TypeInsnNode check
            && (check.getOpcode() == Opcodes.CHECKCAST || check.getOpcode() == Opcodes.ANEWARRAY)) {
          types.add(Type.getObjectType(check.desc));
        }
      }
    }
    return types
        .build()
        .map(type -> type.getSort() == Type.ARRAY ? type.getElementType() : type)
        .filter(type -> type.getSort() == Type.OBJECT)
        .map(Type::getInternalName);
  }
}
