package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AnnotationNode;
import org.objectweb.asm.tree.ClassNode;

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
              "java/(beans|rmi)/",
              "java/security/SignedObject",
              "javax/(crypto/SealedObject|management/|naming/|rmi/|script/|sql/rowset/|swing/|xml/(bind|transform|ws)/)",
              "(com/)?sun/",
              "jdk/(dynalink|internal|jfr)/"));

  private static final String LOOKUP = "Ljava/lang/invoke/MethodHandles$Lookup;";

  /** Annotations that compilers write for their own use. */
  private static final Pattern INERT = Pattern.compile("L(kotlin|scala|java/lang|org/jspecify)/");

  private final Program program;
  private final Supplier<Set<String>> users = Suppliers.memoize(this::findUsers);
  private final Supplier<Boolean> readsObjects = Suppliers.memoize(this::findObjectStreams);
  private final Map<String, Set<String>> annotated = new ConcurrentHashMap<>();

  Reflection(Program program) {
    this.program = program;
  }

  /** Whether any class outside the JDK has the means. */
  boolean isUsed() {
    return !users.get().isEmpty();
  }

  /** Whether a field is of the sort that mappers, injectors and updaters write. */
  boolean mayWrite(ClassFile owner, FieldRef field) {
    return isMarked(owner, field.name())
        || owner.methods().stream().anyMatch(Member::isNative)
        || (readsObjects.get() && mayBeSerialised(owner));
  }

  /**
   * Whether a member has a run-time annotation, on itself or its class, or its name is spelt out.
   */
  boolean isMarked(ClassFile owner, String member) {
    Set<String> marked = annotated.computeIfAbsent(owner.name(), name -> annotatedMembers(owner));
    return marked.contains("")
        || marked.contains(member)
        || (isUsed()
            && program.memberIndex().holding(member).stream().anyMatch(name -> knows(name, owner)));
  }

  private boolean knows(String className, ClassFile owner) {
    return users.get().contains(className)
        || Types.packageOf(className).equals(Types.packageOf(owner.name()))
        || requireNonNull(program.find(className)).references().contains(owner.name());
  }

  private boolean mayBeSerialised(ClassFile owner) {
    return program.hierarchy().fit(owner.name(), "java/io/Serializable") != Hierarchy.Fit.NO;
  }

  private Set<String> findUsers() {
    Map<String, Boolean> tools = new HashMap<>();
    return program
        .applicationClasses()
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

  private boolean findObjectStreams() {
    return program
        .applicationClasses()
        .anyMatch(
            file ->
                file.references().stream()
                    .anyMatch(type -> type.startsWith("java/io/ObjectInput")));
  }

  /** The empty name stands for the class itself. */
  private static Set<String> annotatedMembers(ClassFile file) {
    ClassNode node = new ClassNode();
    new ClassReader(file.entry().bytes()).accept(node, ClassReader.SKIP_CODE);
    Set<String> names = new HashSet<>();
    note("", node.visibleAnnotations, names);
    node.fields.forEach(field -> note(field.name, field.visibleAnnotations, names));
    node.methods.forEach(method -> note(method.name, method.visibleAnnotations, names));
    return names;
  }

  private static void note(
      String member, @Nullable List<AnnotationNode> annotations, Set<String> names) {
    if (annotations != null
        && annotations.stream().anyMatch(found -> !INERT.matcher(found.desc).lookingAt())) {
      names.add(member);
    }
  }
}
