package dev.moat.program;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.memo.Memo;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.memo.Tracked;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Subtyping, and the JVM's rules for finding a field or a method, in the face of missing classes.
 */
public final class Hierarchy {
  private static final Set<String> ABOVE_ARRAYS =
      Set.of(Types.OBJECT, "java/lang/Cloneable", "java/io/Serializable");

  private static final int USUAL_SUPERTYPES = 48;
  private static final int LARGE_ANCESTRIES = 1_000;

  private final Program program;
  private final MemoGraph memos;
  private final Map<String, Tracked<Ancestry>> ancestries = new ConcurrentHashMap<>();

  /** Each class below a large hierarchy has its own copy of it, so only recent ones are kept. */
  private final Cache<String, Tracked<Ancestry>> largeAncestries =
      CacheBuilder.newBuilder().maximumSize(LARGE_ANCESTRIES).build();

  private final Memo<MethodRef, Optional<Member>> methods;
  private final Memo<FieldRef, Optional<FieldRef>> fields;

  /** Whether objects of one class are instances of a type. */
  public enum Fit {
    YES,
    NO,
    MAYBE
  }

  /**
   * A type and all above it.
   *
   * @param chain the type and its superclasses, up to the first that is missing
   * @param rooted whether the chain reaches {@code Object}
   * @param complete whether no supertype at all is missing
   */
  public record Ancestry(
      List<ClassFile> chain,
      List<ClassFile> interfaces,
      Set<String> names,
      boolean rooted,
      boolean complete) {}

  Hierarchy(Program program, MemoGraph memos) {
    this.memos = memos;
    this.methods = new Memo<>(memos);
    this.fields = new Memo<>(memos);
    this.program = program;
  }

  public Program program() {
    return program;
  }

  public static boolean isAboveArrays(String type) {
    return ABOVE_ARRAYS.contains(type);
  }

  public Ancestry ancestry(String type) {
    Tracked<Ancestry> known = ancestries.get(type);
    known = known != null ? known : largeAncestries.getIfPresent(type);
    if (known == null) {
      known = memos.track(() -> climb(type));
      (known.value().names().size() > USUAL_SUPERTYPES ? largeAncestries.asMap() : ancestries)
          .put(type, known);
    }
    return memos.use(known);
  }

  /** Drops the ancestries that hold the old version of an edited class. */
  void forget(String className) {
    for (Map<String, Tracked<Ancestry>> known : List.of(ancestries, largeAncestries.asMap())) {
      known.values().removeIf(ancestry -> ancestry.value().names().contains(className));
    }
  }

  private Ancestry climb(String type) {
    List<ClassFile> chain = new ArrayList<>();
    Set<String> names = new HashSet<>();
    Deque<String> pending = new ArrayDeque<>();
    String next = Types.isArray(type) ? Types.OBJECT : type;
    while (next != null && names.add(next)) {
      ClassFile file = program.find(next);
      if (file == null) {
        break;
      }
      chain.add(file);
      pending.addAll(file.interfaces());
      next = file.superName();
    }
    boolean rooted = next == null;
    boolean complete = rooted;
    List<ClassFile> interfaces = new ArrayList<>();
    while (!pending.isEmpty()) {
      String name = pending.remove();
      if (names.add(name)) {
        ClassFile file = program.find(name);
        complete &= file != null;
        if (file != null) {
          interfaces.add(file);
          pending.addAll(file.interfaces());
        }
      }
    }
    return new Ancestry(chain, interfaces, names, rooted, complete);
  }

  /**
   * Whether an object of an exact class is an instance of a type. Arrays of references fit every
   * array type, because one site stands for all the rows of a matrix.
   */
  public Fit fit(String exact, String type) {
    if (exact.equals(type) || type.equals(Types.OBJECT)) {
      return Fit.YES;
    }
    if (Types.isArray(exact)) {
      if (Types.isArray(type)) {
        return Types.isPrimitiveArray(exact) ? Fit.NO : Fit.MAYBE;
      }
      return isAboveArrays(type) ? Fit.YES : Fit.NO;
    }
    Ancestry ancestry = ancestry(exact);
    if (ancestry.names().contains(type)) {
      return Fit.YES;
    }
    return ancestry.complete() || Types.isArray(type) ? Fit.NO : Fit.MAYBE;
  }

  /** The declared field that a reference means, or null if that cannot be told. */
  public @Nullable FieldRef resolve(FieldRef field) {
    if (field.isImaginary()) {
      return field;
    }
    Optional<FieldRef> known = fields.find(field);
    return (known != null ? known : fields.compute(field, () -> lookUp(field))).orElse(null);
  }

  private Optional<FieldRef> lookUp(FieldRef field) {
    for (ClassFile file : ancestry(field.owner()).chain()) {
      FieldRef declared =
          file.name().equals(field.owner())
              ? field
              : new FieldRef(file.name(), field.name(), field.descriptor());
      if (file.fields().containsKey(declared)) {
        return Optional.of(declared);
      }
      // A constant of an interface hides a field of the superclass.
      for (ClassFile parent : ancestry(file.name()).interfaces()) {
        declared = new FieldRef(parent.name(), field.name(), field.descriptor());
        if (parent.fields().containsKey(declared)) {
          return Optional.of(declared);
        }
      }
    }
    return Optional.empty();
  }

  /** The declared method that a reference means (JVMS 5.4.3.3), or null if that cannot be told. */
  public @Nullable Member resolve(MethodRef method) {
    Optional<Member> known = methods.find(method);
    return (known != null ? known : methods.compute(method, () -> lookUp(method))).orElse(null);
  }

  /** As {@link #resolve(MethodRef)}, but a call through a handle finds its native declaration. */
  public @Nullable Member resolveCalled(MethodRef method) {
    ClassFile owner =
        method.owner().startsWith("java/lang/invoke/") ? program.find(method.owner()) : null;
    return Optional.ofNullable(resolve(method))
        .or(
            () ->
                Stream.ofNullable(owner)
                    .flatMap(file -> file.methods().stream())
                    .filter(
                        member ->
                            member.isNative()
                                && (member.access() & Opcodes.ACC_VARARGS) != 0
                                && member.ref().name().equals(method.name()))
                    .findFirst())
        .orElse(null);
  }

  private Optional<Member> lookUp(MethodRef method) {
    Ancestry ancestry = ancestry(method.owner());
    for (ClassFile file : ancestry.chain()) {
      Member declared = file.method(method);
      // An interface inherits only the public methods of Object.
      boolean hidden =
          ancestry.chain().get(0).isInterface()
              && !file.isInterface()
              && declared != null
              && !declared.isPublic();
      if (declared != null && !hidden) {
        return Optional.of(declared);
      }
    }
    if (!ancestry.complete()) {
      return Optional.empty();
    }
    List<Member> inherited = mostSpecific(ancestry, method);
    return inherited.stream()
        .filter(member -> !member.isAbstract())
        .findFirst()
        .or(() -> inherited.stream().findFirst());
  }

  /**
   * The method that a virtual call runs on an object of an exact class (JVMS 5.4.6). It is abstract
   * if the call can only fail, and null if a missing class may supply it.
   */
  public @Nullable Member select(String exact, Member resolved) {
    if (resolved.isPrivate()) {
      return resolved;
    }
    Ancestry ancestry = ancestry(exact);
    if (!resolved.isInherited()) {
      return selectInPackage(ancestry.chain(), resolved);
    }
    for (ClassFile file : ancestry.chain()) {
      Member declared = file.method(resolved.ref());
      if (declared != null && canOverride(declared)) {
        return declared;
      }
    }
    if (!ancestry.complete()) {
      return null;
    }
    return mostSpecific(ancestry, resolved.ref()).stream()
        .filter(member -> !member.isAbstract())
        .findFirst()
        .orElse(new Member(resolved.ref(), resolved.access() | Opcodes.ACC_ABSTRACT));
  }

  /** Only its own package overrides a package-private method, until an override opens it up. */
  private static @Nullable Member selectInPackage(List<ClassFile> chain, Member resolved) {
    String pkg = Types.packageOf(resolved.ref().owner());
    Member selected = null;
    boolean opened = false;
    for (int i = chain.size() - 1; i >= 0; i--) {
      ClassFile file = chain.get(i);
      Member declared = file.method(resolved.ref());
      if (file.name().equals(resolved.ref().owner())) {
        selected = resolved;
      } else if (selected != null
          && declared != null
          && canOverride(declared)
          && (opened || Types.packageOf(file.name()).equals(pkg))) {
        selected = declared;
        opened |= declared.isInherited();
      }
    }
    return selected;
  }

  private static boolean canOverride(Member member) {
    return !member.isPrivate() && !member.isStatic();
  }

  private List<Member> mostSpecific(Ancestry ancestry, MethodRef method) {
    List<Member> candidates = new ArrayList<>();
    for (ClassFile file : ancestry.interfaces()) {
      Member declared = file.method(method);
      if (declared != null && canOverride(declared)) {
        candidates.add(declared);
      }
    }
    return candidates.stream()
        .filter(upper -> candidates.stream().noneMatch(lower -> isBelow(lower, upper)))
        .toList();
  }

  private boolean isBelow(Member lower, Member upper) {
    return !lower.equals(upper)
        && ancestry(lower.ref().owner()).names().contains(upper.ref().owner());
  }
}
