package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.UnseenCode;
import dev.moat.callgraph.world.ClosedWorld;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Signs that a field is written, or a method called, by something other than an instruction:
 * reflection, a handle, {@code Unsafe}, native code, or a part of the JDK that works by name.
 */
final class Reflection {
  /** The starts of the names of types by which code reaches a member that it does not name. */
  private static final Pattern TOOLS =
      Pattern.compile(
          String.join(
              "|",
              "java/lang/reflect/(Field|Method|Constructor|Executable|AccessibleObject|Proxy)$",
              "java/lang/invoke/(MethodHandles|MethodHandleProxies|ConstantBootstraps)$",
              "java/lang/constant/",
              "java/util/concurrent/atomic/AtomicReferenceFieldUpdater",
              "java/io/ObjectInput",
              ClosedWorld.WORKS_BY_NAME));

  /** Those of them that fill the fields of serialisable objects. */
  private static final Pattern OBJECT_READERS =
      Pattern.compile(
          "java/(io/ObjectInput|rmi/|security/SignedObject)|javax/(crypto/SealedObject|management/remote/|naming/|rmi/|sql/rowset/)");

  /** Those that call methods by name on behalf of the program. */
  private static final Pattern CALLERS =
      Pattern.compile("java/beans/(Statement|Expression|EventHandler|XMLDecoder)|jdk/dynalink/");

  private static final String HANDLE = ")Ljava/lang/invoke/MethodHandle;";
  private static final String TYPE = "Ljava/lang/invoke/MethodType;";
  private static final String BY_NAME = "(Ljava/lang/Class;Ljava/lang/String;" + TYPE + HANDLE;

  /** The means of calling a method that no instruction names, by name and descriptor. */
  private static final Map<String, String> METHOD_CALLS =
      Map.of(
          "invoke", "(Ljava/lang/Object;[Ljava/lang/Object;)Ljava/lang/Object;",
          "unreflect", "(Ljava/lang/reflect/Method;" + HANDLE,
          "unreflectSpecial", "(Ljava/lang/reflect/Method;Ljava/lang/Class;" + HANDLE,
          "bind", "(Ljava/lang/Object;Ljava/lang/String;" + TYPE + HANDLE,
          "findSpecial",
              "(Ljava/lang/Class;Ljava/lang/String;" + TYPE + "Ljava/lang/Class;" + HANDLE,
          "findStatic", BY_NAME,
          "findVirtual", BY_NAME);

  private static final Map<String, String> CONSTRUCTOR_CALLS =
      Map.of(
          "newInstance", "([Ljava/lang/Object;)Ljava/lang/Object;",
          "unreflectConstructor", "(Ljava/lang/reflect/Constructor;" + HANDLE,
          "findConstructor", "(Ljava/lang/Class;" + TYPE + HANDLE);

  private static final Map<String, String> STATIC_WRITES =
      Map.of("staticFieldOffset", "(Ljava/lang/reflect/Field;)J");

  private static final String LOOKUP = "Ljava/lang/invoke/MethodHandles$Lookup;";

  private final Program program;
  private final UnseenCode unseen;
  private final Supplier<Set<String>> users;
  private final Supplier<Boolean> readsObjects;
  private final Supplier<Boolean> callsByName;
  private final AnnotatedMembers annotations;

  Reflection(Program program, UnseenCode unseen, AnnotatedMembers annotations) {
    this.program = program;
    this.unseen = unseen;
    this.users = unseen.fact("users of reflection", this::findUsers, TreeSet::new);
    this.readsObjects =
        unseen.fact("reads objects", () -> isNamed(OBJECT_READERS), Object::toString);
    this.callsByName = unseen.fact("calls by name", () -> isNamed(CALLERS), Object::toString);
    this.annotations = annotations;
  }

  /** Whether any class outside the JDK that may run has the means. */
  boolean isUsed() {
    return !users.get().isEmpty();
  }

  /** Whether a field is of the sort that mappers, injectors and updaters write. */
  boolean mayWrite(ClassFile owner, FieldRef field) {
    return isAnnotated(owner) || aimsAt(owner, field);
  }

  /** The same, but for the annotations of its class. */
  boolean aimsAt(ClassFile owner, FieldRef field) {
    return annotations.isOnMember(owner, field.name())
        || isSpeltOut(owner, field.name())
        || owner.methods().stream().anyMatch(Member::isNative)
        || (readsObjects.get() && mayBeSerialised(owner));
  }

  /**
   * Whether a static final field may change. That takes {@code Unsafe}, or on JDK 8 an edit of the
   * field's modifiers, and a sign that this field is meant.
   */
  boolean mayOverwrite(ClassFile owner, FieldRef constant) {
    List<String> writers =
        Stream.concat(
                usersOf(STATIC_WRITES), usersAmong(program.memberIndex().holding("modifiers")))
            .toList();
    return !writers.isEmpty()
        && (isSpeltOut(owner, constant.name())
            || writers.stream().anyMatch(writer -> isNear(writer, owner)));
  }

  /** Whether code in sight may call a method that it does not name, with any arguments. */
  boolean mayCall(ClassFile owner, MethodRef method) {
    return isUsed()
        && (isMarked(owner, method.name())
            || callsByName.get()
            || usersOf(method.isConstructor() ? CONSTRUCTOR_CALLS : METHOD_CALLS)
                .findAny()
                .isPresent()
            || (method.isConstructor() && readsObjects.get() && isRecord(owner)));
  }

  /**
   * Whether a member has a run-time annotation, on itself, its class or a superclass, or its name
   * is spelt out.
   */
  boolean isMarked(ClassFile owner, String member) {
    return annotations.isOnMember(owner, member) || isAnnotated(owner) || isSpeltOut(owner, member);
  }

  private boolean isAnnotated(ClassFile owner) {
    return program.hierarchy().ancestry(owner.name()).chain().stream()
        .anyMatch(annotations::isOnClass);
  }

  private boolean isSpeltOut(ClassFile owner, String member) {
    return isUsed()
        && program.memberIndex().holding(member).stream()
            .anyMatch(name -> users.get().contains(name) || isNear(name, owner));
  }

  private Stream<String> usersOf(Map<String, String> means) {
    return means.entrySet().stream()
        .flatMap(way -> usersAmong(program.memberIndex().naming(way.getKey(), way.getValue())));
  }

  private Stream<String> usersAmong(Set<String> classes) {
    return classes.stream().filter(name -> users.get().contains(name));
  }

  private boolean isRecord(ClassFile file) {
    return program.hierarchy().fit(file.name(), "java/lang/Record") == Hierarchy.Fit.YES;
  }

  private boolean isNear(String className, ClassFile owner) {
    return Types.packageOf(className).equals(Types.packageOf(owner.name()))
        || requireNonNull(program.find(className)).references().contains(owner.name());
  }

  private boolean mayBeSerialised(ClassFile owner) {
    return program.hierarchy().fit(owner.name(), "java/io/Serializable") != Hierarchy.Fit.NO;
  }

  private Set<String> findUsers() {
    Map<String, Boolean> tools = new HashMap<>();
    return running()
        .filter(
            file ->
                file.references().stream()
                        .anyMatch(
                            type ->
                                tools.computeIfAbsent(type, key -> TOOLS.matcher(key).lookingAt()))
                    || file.methods().stream()
                        .anyMatch(
                            method ->
                                method.isNative() || method.ref().descriptor().contains(LOOKUP)))
        .map(ClassFile::name)
        .collect(Collectors.toSet());
  }

  private Stream<ClassFile> running() {
    return program.applicationClasses().filter(unseen::mayRun);
  }

  private boolean isNamed(Pattern types) {
    return running()
        .anyMatch(
            file -> file.references().stream().anyMatch(type -> types.matcher(type).lookingAt()));
  }
}
