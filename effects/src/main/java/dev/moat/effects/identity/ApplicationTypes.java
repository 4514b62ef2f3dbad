package dev.moat.effects.identity;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import dev.moat.bytecode.BoxTypes;
import dev.moat.callgraph.UnseenCode;
import dev.moat.ipo.Engine;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The classes and lambdas outside the JDK: what lies below each, and who else may use it. */
final class ApplicationTypes {
  private static final String ENUM = "java/lang/Enum";
  private static final Set<String> PLAIN_SUPERTYPES =
      Set.of(
          Types.OBJECT,
          "java/lang/Record",
          "java/lang/Number",
          "java/lang/Comparable",
          "java/lang/Cloneable",
          "java/io/Serializable");

  /** The JDK has no provider to make by name for the types of these packages. */
  private static final Pattern CORE_TYPES =
      Pattern.compile("java/(lang|lang/\\w+|io|util|util/(function|concurrent|stream))/[\\w$]+");

  private static final Set<String> LEAVES =
      Set.of(Types.STRING, Types.CLASS, "java/lang/StringBuilder", "java/lang/StringBuffer");

  final List<ClassFile> all = new ArrayList<>();
  final boolean hasProxies;

  private final Program program;
  private final UnseenCode unseen;
  private final ListMultimap<String, ClassFile> below = ArrayListMultimap.create();
  private final Set<String> containers = new HashSet<>();

  ApplicationTypes(Engine engine) {
    this.program = engine.program();
    this.unseen = engine.unseen();
    for (ClassFile file :
        program.applicationClasses().sorted(Comparator.comparing(ClassFile::name)).toList()) {
      all.add(file);
      file.traits().lambdas().keySet().forEach(name -> all.add(requireNonNull(program.find(name))));
    }
    this.hasProxies = program.applicationClasses().anyMatch(file -> file.traits().makesProxies());
    for (ClassFile file : all) {
      Set<String> above = above(file);
      Set<String> ofEnum =
          above.contains(ENUM) ? program.hierarchy().ancestry(ENUM).names() : Set.of();
      above.forEach(name -> below.put(name, file));
      // The JDK may hand objects to it, or take them from it, through a method that it declares.
      if (above.stream()
          .anyMatch(
              name ->
                  !program.isApplicationClass(name)
                      && !PLAIN_SUPERTYPES.contains(name)
                      && !ofEnum.contains(name))) {
        containers.addAll(above);
      }
    }
  }

  /** The classes and interfaces at or below a type. */
  List<ClassFile> below(String type) {
    return below.containsKey(type) ? below.get(type) : List.of();
  }

  Set<String> above(ClassFile file) {
    return program.hierarchy().ancestry(file.name()).names();
  }

  /** Whether a class is the kind that the JDK makes by name, as it does a driver or a parser. */
  boolean mayBeProvider(ClassFile file) {
    return above(file).stream()
        .anyMatch(name -> !program.isApplicationClass(name) && !CORE_TYPES.matcher(name).matches());
  }

  /** Whether unseen code or a proxy may implement an interface directly. */
  boolean mayBeImplemented(ClassFile file) {
    return file.isInterface()
        && file.permitted().isEmpty()
        && (hasProxies || isNamed(file) || sharesPackage(file));
  }

  /** Whether an object of a type may be a container that leads to objects of some class. */
  boolean mayHold(String type, String className) {
    if (Types.isArray(type)) {
      String element = elementOf(type);
      return element != null
          && (program.hierarchy().fit(className, element) != Hierarchy.Fit.NO
              || mayHold(element, className));
    }
    ClassFile file = program.find(type);
    if (file == null || !program.isApplicationClass(type)) {
      return !LEAVES.contains(type) && !BoxTypes.PRIMITIVE_OF.containsKey(type);
    }
    return containers.contains(type)
        || (!file.isFinal()
            && below(type).stream().anyMatch(lower -> isNamed(lower) || sharesPackage(lower)));
  }

  /** The JVM's verifier does not check interface types, so they rule out no object. */
  String verified(@Nullable String type) {
    String element = type != null && Types.isArray(type) ? elementOf(type) : type;
    ClassFile file = element == null ? null : program.find(element);
    return type == null || (file != null && file.isInterface()) ? Types.OBJECT : type;
  }

  /** Null for a primitive. */
  private static @Nullable String elementOf(String array) {
    return Types.ofDescriptor(array.substring(array.lastIndexOf('[') + 1));
  }

  boolean isExposed(ClassFile owner, Member method) {
    if (method.ref().isConstructor()) {
      return isExposed(owner, method.access(), type -> type.equals(owner.name()));
    }
    return isExposed(
        owner,
        method.access(),
        type -> program.hierarchy().resolve(method.ref().withOwner(type)) != null);
  }

  boolean isExposed(ClassFile owner, FieldRef field) {
    return isExposed(
        owner,
        owner.fields().getOrDefault(field, 0),
        type ->
            field.equals(
                program.hierarchy().resolve(new FieldRef(type, field.name(), field.descriptor()))));
  }

  /** Whether unseen code can name a member, through any of the types that have it. */
  private boolean isExposed(ClassFile owner, int access, Predicate<String> hasMember) {
    if (!Modifier.isPrivate(access) && sharesPackage(owner)) {
      return true;
    }
    return (Modifier.isPublic(access) || Modifier.isProtected(access))
        && (unseen.isOpen() || !program.taintedPackages().isEmpty())
        && below(owner.name()).stream()
            .flatMap(file -> above(file).stream())
            .distinct()
            .map(program::find)
            .anyMatch(
                type ->
                    type == null
                        || ((isNamed(type) || sharesPackage(type)) && hasMember.test(type.name())));
  }

  private boolean isNamed(ClassFile file) {
    return unseen.isOpen() && file.isPublic() && unseen.mayName(file);
  }

  private boolean sharesPackage(ClassFile file) {
    return program.isApplicationClass(file.name())
        && (program.taintedPackages().contains(Types.packageOf(file.name()))
            || unseen.subclassesAtRunTime());
  }
}
