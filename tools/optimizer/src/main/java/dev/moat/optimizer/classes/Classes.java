package dev.moat.optimizer.classes;

import dev.moat.api.MethodId;
import dev.moat.api.ProgramStructure;
import dev.moat.optimizer.classes.ClassInfo.Home;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.VirtualKind;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/** The program's classes by internal name, with resolution and dispatch. Null means unknown. */
public final class Classes {
  public static final String OBJECT = "java/lang/Object";

  private static final Set<String> ABOVE_ARRAYS =
      Set.of(OBJECT, "java/lang/Cloneable", "java/io/Serializable");

  /** The types of the JDK that give a class the same methods and interfaces in every release. */
  private static final Set<String> FIXED_BASES =
      Set.of(OBJECT, "java/lang/Record", "java/lang/Cloneable", "java/io/Serializable");

  private static final Set<String> COLLECTIONS =
      Set.of("java/lang/Iterable", "java/util/Collection");

  /** Whether the objects of a class are instances of a type. */
  public enum Subtyping {
    YES,
    NO,
    MAYBE
  }

  private final ProgramStructure structure;
  private final Map<String, byte[]> input;
  private final Set<String> ambiguous;
  private final int release;
  private final CalledMethods calledMethods;
  private final Initializers initializers = new Initializers(this);
  private final Map<ClassInfo, Linkage> linkages = new HashMap<>();
  private final Map<String, List<String>> supertypes = new HashMap<>();
  private final Map<String, Optional<ClassInfo>> parsed = new HashMap<>();
  private final Map<MemberRef, Optional<MemberRef>> fields = new HashMap<>();
  private final Map<String, List<String>> superclasses = new HashMap<>();
  private final Map<List<String>, Optional<Boolean>> subtypes = new HashMap<>();
  private final Map<MemberRef, Optional<Method>> onlyTargets = new HashMap<>();
  private final Map<MemberRef, Boolean> immutable = new HashMap<>();

  /**
   * Classes are parsed when first needed.
   *
   * @param input the classes of the jar
   * @param ambiguous those of which the jar holds several versions, which count as missing
   * @param release the oldest Java that will run the jar, or 0 if only each class can tell
   */
  public Classes(
      ProgramStructure structure, Map<String, byte[]> input, Set<String> ambiguous, int release) {
    this.release = release;
    this.structure = structure;
    this.input = input;
    this.calledMethods = new CalledMethods(structure);
    this.ambiguous = ambiguous;
  }

  public static boolean isPseudoClass(String name) {
    return name.startsWith(VirtualKind.PSEUDO_PACKAGE);
  }

  public @Nullable ClassInfo find(String name) {
    return parsed.computeIfAbsent(name, this::parse).orElse(null);
  }

  private Optional<ClassInfo> parse(String name) {
    if (isPseudoClass(name)) {
      try (InputStream stream = Classes.class.getResourceAsStream("/" + name + ".class")) {
        return stream == null
            ? Optional.empty()
            : Optional.of(new ClassInfo(stream.readAllBytes(), Home.STAND_IN));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
    if (name.equals(PoolClass.NAME)) {
      return Optional.of(new ClassInfo(PoolClass.classFile(), Home.CLASS_PATH));
    }
    return ambiguous.contains(name)
        ? Optional.empty()
        : structure.classFile(external(name)).map(bytes -> new ClassInfo(bytes, home(name, bytes)));
  }

  private Home home(String name, byte[] bytes) {
    if (structure.isJdkClass(external(name))) {
      return Home.JDK;
    }
    return Arrays.equals(bytes, input.get(name)) ? Home.INPUT : Home.CLASS_PATH;
  }

  /** Whether a class, or the elements of an array type, can be found. */
  public boolean exists(String type) {
    Type element = elementOf(type);
    return element.getSort() != Type.OBJECT || find(element.getInternalName()) != null;
  }

  static Type elementOf(String type) {
    return type.startsWith("[") ? Type.getType(type).getElementType() : Type.getObjectType(type);
  }

  /** A class and its superclasses, from the class upwards, as far as they are found. */
  public List<String> superclasses(String name) {
    return superclasses.computeIfAbsent(
        name,
        key -> structure.superclasses(external(key)).stream().map(Classes::internal).toList());
  }

  /** A class and all the classes and interfaces above it, as far as they are found. */
  public List<String> supertypes(String name) {
    return supertypes.computeIfAbsent(
        name, key -> structure.supertypes(external(key)).stream().map(Classes::internal).toList());
  }

  /** A class and all below it in the inputs and on the class path, lambdas included. */
  public List<String> subtypes(String name) {
    return structure.subtypes(external(name)).stream().map(Classes::internal).toList();
  }

  /** The host of the nest that a class says it is in. */
  public @Nullable ClassInfo nestHostOf(ClassInfo info) {
    return find(Objects.requireNonNullElse(info.node.nestHostClass, info.name()));
  }

  /** Whether the jar holds several versions of a class. */
  public boolean hasVersions(String name) {
    return ambiguous.contains(name);
  }

  public CalledMethods calledMethods() {
    return calledMethods;
  }

  public Initializers initializers() {
    return initializers;
  }

  public Linkage linkage(ClassInfo info) {
    return linkages.computeIfAbsent(
        info,
        key ->
            new Linkage(
                this, key, new JavaRelease(Math.max(release, JavaRelease.of(key).number()))));
  }

  /** The linkage of the class that a node comes from. It has been linked when the node runs. */
  public Linkage linkage(NodeOrigin origin) {
    return linkage(Objects.requireNonNull(find(origin.method().owner())));
  }

  /** Whether a class, interface or array type is another or lies below it. */
  public Subtyping subtyping(String type, String supertype) {
    if (type.equals(supertype) || supertype.equals(OBJECT)) {
      return Subtyping.YES;
    }
    if (!exists(type) || !exists(supertype)) {
      return Subtyping.MAYBE;
    }
    if (type.startsWith("[") && supertype.startsWith("[")) {
      Type element = Type.getType(type.substring(1));
      Type other = Type.getType(supertype.substring(1));
      boolean references = element.getSort() >= Type.ARRAY && other.getSort() >= Type.ARRAY;
      return references
          ? subtyping(element.getInternalName(), other.getInternalName())
          : Subtyping.NO;
    }
    if (type.startsWith("[") || supertype.startsWith("[")) {
      return ABOVE_ARRAYS.contains(supertype) ? Subtyping.YES : Subtyping.NO;
    }
    return subtypes
        .computeIfAbsent(
            List.of(type, supertype),
            key -> structure.isSubtype(external(type), external(supertype)))
        .map(below -> below ? Subtyping.YES : Subtyping.NO)
        .orElse(Subtyping.MAYBE);
  }

  public Subtyping subtyping(VirtualKind kind, String type) {
    Subtyping subtyping = subtyping(kind.type(), type);
    if (kind instanceof VirtualKind.StandIn standIn && standIn.standInClass().equals(type)) {
      return Subtyping.YES;
    }
    boolean known =
        kind.exact()
            || (kind instanceof VirtualKind.Lambda lambda && lambda.site().isPlainLambda());
    return subtyping == Subtyping.NO && !known ? Subtyping.MAYBE : subtyping;
  }

  /**
   * Whether an {@code instanceof} has one outcome for a class, whatever JDK and optional libraries
   * run it. The JDK's types gain interfaces: {@code ExecutorService} is {@code AutoCloseable} from
   * Java 19.
   */
  public boolean isStableTypeTest(String type, IrNode test) {
    String tested = elementOf(test.type()).getInternalName();
    ClassInfo target = find(tested);
    if (!linkage(test.origin).isPresent(test.type())) {
      return false;
    }
    if (target == null || target.home != Home.JDK || !target.isInterface()) {
      return true;
    }
    boolean inheritsFromJdk = false;
    for (String name : supertypes(elementOf(type).getInternalName())) {
      ClassInfo above = find(name);
      if (above == null || above.home == Home.JDK) {
        inheritsFromJdk |= !FIXED_BASES.contains(name);
      } else if (above.parents().contains(tested)) {
        return true;
      }
    }
    return !inheritsFromJdk
        || type.equals(tested)
        || (COLLECTIONS.contains(tested)
            && subtyping(type, "java/util/Collection") == Subtyping.YES);
  }

  /** A field, named by the class that declares it. */
  public @Nullable MemberRef resolveField(MemberRef field) {
    ClassInfo named = find(field.owner());
    if (isPseudoClass(field.owner()) || (named != null && named.field(field) != null)) {
      return field;
    }
    return fields
        .computeIfAbsent(
            field,
            key ->
                structure
                    .resolveField(external(key.owner()), key.name(), key.descriptor())
                    .map(owner -> new MemberRef(internal(owner), key.name(), key.descriptor())))
        .orElse(null);
  }

  /** The class that declares a field. */
  public @Nullable ClassInfo ownerOf(MemberRef field) {
    MemberRef resolved = resolveField(field);
    return resolved == null ? null : find(resolved.owner());
  }

  public @Nullable FieldNode declaration(MemberRef field) {
    ClassInfo owner = ownerOf(field);
    return owner == null ? null : owner.field(field);
  }

  /** Whether a field keeps the value that its object's constructor gave it. */
  public boolean isImmutable(MemberRef field) {
    return immutable.computeIfAbsent(field, this::isSetOnlyByConstructors);
  }

  private boolean isSetOnlyByConstructors(MemberRef field) {
    ClassInfo owner = ownerOf(field);
    FieldNode declared = declaration(field);
    if (owner == null || declared == null) {
      return isPseudoClass(field.owner());
    }
    // Before version 53 any method of the class may assign a final field.
    return (declared.access & Opcodes.ACC_FINAL) != 0
        && owner.methods().stream()
            .filter(method -> !method.node.name.startsWith("<"))
            .flatMap(method -> method.instructions().stream())
            .noneMatch(
                instruction ->
                    instruction instanceof FieldInsnNode access
                        && (access.getOpcode() == Opcodes.PUTFIELD
                            || access.getOpcode() == Opcodes.PUTSTATIC)
                        && access.name.equals(field.name()));
  }

  /** The declaration of the method that an instruction names. */
  public @Nullable Method resolve(MemberRef method) {
    ClassInfo owner = method.owner().startsWith("[") ? find(OBJECT) : find(method.owner());
    Method declared = owner == null ? null : owner.method(method.name(), method.descriptor());
    if (declared != null || owner == null || method.isConstructor()) {
      return declared;
    }
    return structure.resolve(method.id()).map(this::declared).orElse(null);
  }

  /** The method that a virtual call runs on an object of exactly one class. */
  public @Nullable Method select(String exact, MemberRef method) {
    Method selected =
        structure.select(external(exact), method.id()).map(this::declared).orElse(null);
    return selected != null && selected.owner.isInterface() && extendsJdkClass(exact)
        ? null
        : selected;
  }

  /** In another release such a class may inherit a method, which wins over a default method. */
  private boolean extendsJdkClass(String name) {
    return superclasses(name).stream()
        .anyMatch(above -> !FIXED_BASES.contains(above) && structure.isJdkClass(external(above)));
  }

  /** The method that a virtual call runs whatever its receiver, in the chosen world. */
  public @Nullable Method onlyTarget(MemberRef method) {
    return onlyTargets
        .computeIfAbsent(method, key -> Optional.ofNullable(search(key)))
        .orElse(null);
  }

  private @Nullable Method search(MemberRef method) {
    Method resolved = resolve(method);
    if (resolved == null || resolved.has(Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL)) {
      return resolved;
    }
    List<MethodId> targets = structure.targets(method.id()).orElse(List.of());
    Method only = targets.size() == 1 ? declared(targets.get(0)) : null;
    return only != null
            && only.owner.isInterface()
            && subtypes(method.owner()).stream().anyMatch(this::extendsJdkClass)
        ? null
        : only;
  }

  private @Nullable Method declared(MethodId method) {
    ClassInfo owner = find(internal(method.className()));
    return owner == null ? null : owner.method(method.name(), method.descriptor());
  }

  /** The binary name for an internal one. */
  public static String external(String name) {
    return name.replace('/', '.');
  }

  private static String internal(String name) {
    return name.replace('.', '/');
  }
}
