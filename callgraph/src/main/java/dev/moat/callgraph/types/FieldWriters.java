package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.MemberIndex;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells which methods may write a field, for a search that knows its calling context. Not
 * thread-safe.
 */
public final class FieldWriters {
  private static final Pattern HANDLES =
      Pattern.compile("VarHandle$|FieldUpdater$|/Unsafe$|^java/lang/reflect/Field$");

  private final TypeFlow types;
  private final Program program;
  private final FlowScope scope;
  private final boolean trusting;
  private final Map<String, MemberIndex> jdkPackages = new HashMap<>();

  /**
   * Prepares to answer.
   *
   * @param trusting whether reflection is taken to write no field that shows no sign of it, even if
   *     the user has not said so of the whole analysis
   */
  public FieldWriters(TypeFlow types, boolean trusting) {
    this.types = types;
    this.program = types.hierarchy().program();
    this.trusting = trusting || types.unseen().assumptions().trustsFields();
    this.scope =
        new FlowScope(
            types, this.trusting ? FlowScope.Trust.FIELDS : FlowScope.Trust.NOTHING, null);
  }

  /**
   * All methods that may write a field; null if something else may. A final field is taken to hold
   * what its class stores there.
   *
   * @param madeAs the class of the object, if it is known to come from a constructor. No stream has
   *     filled it then, and no unseen subclass can reach its protected fields
   */
  public @Nullable Collection<MethodRef> all(FieldRef field, @Nullable String madeAs) {
    ClassFile owner = requireNonNull(program.find(field.owner()));
    if (owner.declaresFinal(field)) {
      return types
          .code()
          .uses()
          .methodsNaming(field.name(), field.descriptor(), Set.of(owner.name()));
    }
    if (scope.follows(field)) {
      return inSight(field);
    }
    int access = owner.fields().getOrDefault(field, 0);
    boolean hidden =
        trusting
            && madeAs != null
            && !Modifier.isPublic(access)
            && (!Modifier.isProtected(access) || staysInPackage(madeAs, owner))
            && !program.taintedPackages().contains(Types.packageOf(owner.name()))
            && owner.methods().stream().noneMatch(Member::isNative)
            && !hasHandle(field)
            && (program.isJdkClass(owner.name())
                || !types.reflection().isMarked(owner, field.name()));
    return hidden ? inSight(field) : null;
  }

  private boolean staysInPackage(String madeAs, ClassFile owner) {
    return program.isApplicationClass(owner.name())
        || Types.packageOf(madeAs).equals(Types.packageOf(owner.name()));
  }

  /** The methods in sight that write a field of its name and type; null if they are too many. */
  public @Nullable Collection<MethodRef> inSight(FieldRef field) {
    Set<String> classes = indexAround(field).naming(field.name(), field.descriptor());
    return types.code().uses().methodsNaming(field.name(), field.descriptor(), classes);
  }

  /** Whether a class that knows a field's class has its name as a string, and means to use that. */
  public boolean hasHandle(FieldRef field) {
    return indexAround(field).holding(field.name()).stream()
        .map(name -> requireNonNull(program.find(name)))
        .filter(file -> file.name().equals(field.owner()) || hasLiteral(file, field.owner()))
        .flatMap(file -> file.references().stream())
        .anyMatch(type -> HANDLES.matcher(type).find());
  }

  private static boolean hasLiteral(ClassFile file, String type) {
    return file.traits().literals().contains(type);
  }

  private MemberIndex indexAround(FieldRef field) {
    return program.isApplicationClass(field.owner())
        ? program.memberIndex()
        : jdkPackages.computeIfAbsent(
            Types.packageOf(field.owner()),
            pkg -> new MemberIndex(program.jdk().classesOf(pkg), key -> {}));
  }
}
