package dev.moat.api;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.code.FinallyCopies;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * The classes of a program and the JVM's rules for linking them, for a client that rewrites code.
 * No class is loaded. Names are like {@code a.B$C}. An answer is empty where a class that it needs
 * is missing or not trusted. Thread-safe, and valid until the program is next edited.
 */
public final class ProgramStructure {
  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;

  ProgramStructure(Dispatcher dispatcher) {
    this.hierarchy = dispatcher.hierarchy();
    this.dispatcher = dispatcher;
  }

  /** The classes of the inputs that could be read, sorted. */
  public List<String> inputClasses() {
    return hierarchy.program().reported().keySet().stream()
        .map(ProgramStructure::external)
        .toList();
  }

  /** The entries of the inputs that cannot be read or trusted, sorted. */
  public List<Problem> unreadableInputs() {
    return Presenter.problems(hierarchy.program().unreadable());
  }

  /** The classes that stand for the lambdas and method references of a class, sorted. */
  public List<String> lambdas(String className) {
    ClassFile file = hierarchy.program().find(internal(className));
    return file == null
        ? List.of()
        : file.traits().lambdas().keySet().stream().map(ProgramStructure::external).toList();
  }

  /** A class and all the classes and interfaces above it that are found, sorted. */
  public List<String> supertypes(String className) {
    return hierarchy.ancestry(internal(className)).names().stream()
        .map(ProgramStructure::external)
        .sorted()
        .toList();
  }

  /** A class and all below it in the inputs and on the class path, lambdas included, sorted. */
  public List<String> subtypes(String className) {
    Program program = hierarchy.program();
    Set<String> found = new TreeSet<>();
    Deque<String> pending = new ArrayDeque<>(List.of(internal(className)));
    while (!pending.isEmpty()) {
      String type = pending.remove();
      if (found.add(type)) {
        pending.addAll(program.directSubtypes(type));
        ClassFile file = program.find(type);
        if (file == null || file.isInterface()) {
          program.mentioning(type).forEach(user -> found.addAll(lambdasOf(user, type)));
        }
      }
    }
    return found.stream().map(ProgramStructure::external).toList();
  }

  private List<String> lambdasOf(String user, String type) {
    return Stream.ofNullable(hierarchy.program().find(user))
        .flatMap(file -> file.traits().lambdas().values().stream())
        .filter(lambda -> lambda.interfaces().contains(type))
        .map(Lambda::className)
        .toList();
  }

  /** The bytes of a class of the inputs, the class path or the JDK. */
  public Optional<byte[]> classFile(String className) {
    return Optional.ofNullable(hierarchy.program().find(internal(className)))
        .map(file -> file.entry().bytes().clone());
  }

  /** One offset for all the copies that a compiler makes of an instruction of a finally block. */
  @ForMoatTools
  public int originalOffset(Position position) {
    MethodRef method = position.method().ref();
    ClassFile file = hierarchy.program().find(method.owner());
    Code code = file == null || file.method(method) == null ? null : file.written(method);
    int at = code == null ? -1 : code.ordinalAt(position.offset());
    return code == null || at < 0
        ? position.offset()
        : code.offset(FinallyCopies.originalOf(code, at));
  }

  /** Whether a class is found, and belongs to the JDK. */
  public boolean isJdkClass(String className) {
    String name = internal(className);
    String host = Lambda.hostOrSelf(name);
    return hierarchy.program().find(name) != null && hierarchy.program().isJdkClass(host);
  }

  /** The home directory of the JDK that is analysed. */
  @ForMoatTools
  public Path jdkHome() {
    return hierarchy.program().jdk().home();
  }

  /** A class and its superclasses, from the class upwards, as far as they are found. */
  public List<String> superclasses(String className) {
    return hierarchy.ancestry(internal(className)).chain().stream()
        .map(ClassFile::name)
        .map(ProgramStructure::external)
        .toList();
  }

  /** Whether a class or interface is, extends or implements another. */
  public Optional<Boolean> isSubtype(String className, String supertype) {
    Hierarchy.Fit fit = hierarchy.fit(internal(className), internal(supertype));
    return fit == Hierarchy.Fit.MAYBE ? Optional.empty() : Optional.of(fit == Hierarchy.Fit.YES);
  }

  /** The class that declares the field which an instruction names. */
  public Optional<String> resolveField(String className, String name, String descriptor) {
    return Optional.ofNullable(
            hierarchy.resolve(new FieldRef(internal(className), name, descriptor)))
        .map(field -> external(field.owner()));
  }

  /** The declaration of the method that an instruction names. */
  public Optional<MethodId> resolve(MethodId method) {
    return Optional.ofNullable(hierarchy.resolve(method.ref()))
        .map(member -> MethodId.of(member.ref()));
  }

  /** The method that a virtual call runs on an object of exactly one class, if it runs any. */
  public Optional<MethodId> select(String exactClass, MethodId method) {
    return methods(dispatcher.onClass(internal(exactClass), method.ref()))
        .flatMap(targets -> targets.stream().findFirst());
  }

  /**
   * Every method that a virtual call may run in the chosen {@link World}; empty if unknown code may
   * run, or more than a few methods. An abstract method stands for the implementations that its
   * model describes, and a lambda is a method of a class that is in no input.
   */
  public Optional<List<MethodId>> targets(MethodId method) {
    return methods(dispatcher.implementations(method.ref().owner(), method.ref()));
  }

  private static Optional<List<MethodId>> methods(Targets targets) {
    return targets.known()
        ? Optional.of(
            targets.contexts().stream()
                .map(context -> MethodId.of(context.method()))
                .distinct()
                .toList())
        : Optional.empty();
  }

  private static String internal(String className) {
    return className.replace('.', '/');
  }

  private static String external(String name) {
    return name.replace('/', '.');
  }
}
