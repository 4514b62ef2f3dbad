package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Targets;
import dev.moat.callgraph.world.JdkCallbacks;
import dev.moat.callgraph.world.Reachability;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.lang.reflect.Modifier;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How far a {@link FlowSearch} may take the stores and calls in sight for all that there are.
 *
 * @param reachable the code whose stores and calls count; null for all of it
 */
record FlowScope(TypeFlow types, Trust trust, @Nullable Reachability reachable) {
  private static final int MAX_SUBTYPES = 200;
  private static final int MAX_SEEN_TARGETS = 8;

  /** What is taken for granted. */
  enum Trust {
    NOTHING,

    /** Reflection writes no field that shows no sign of it. */
    FIELDS,

    /**
     * That, and the annotation of a class is no sign for its final fields, as with the map that a
     * {@code @Service} makes for itself. Only a stated condition rests on so much.
     */
    FINAL_FIELDS,

    /** That, and no unseen code runs. */
    SEEN_CODE
  }

  boolean follows(FieldRef field) {
    ClassFile owner = requireNonNull(program().find(field.owner()));
    int access = owner.fields().getOrDefault(field, 0);
    boolean isFinal = Modifier.isFinal(access);
    if (isFinal && Modifier.isStatic(access)) {
      return types.isConstant(field);
    }
    if (!program().isApplicationClass(owner.name())
        || (trust == Trust.NOTHING && !types.seesAllAccess())) {
      return false;
    }
    if (Lambda.hostOf(owner.name()) != null) {
      return true;
    }
    return (isFinal && trust.compareTo(Trust.FINAL_FIELDS) >= 0)
        ? !types.reflection().aimsAt(owner, field)
        : (isFinal || isOutOfReach(owner, access)) && !types.reflection().mayWrite(owner, field);
  }

  @Nullable List<MemberUses.Operand> storedIn(FieldRef field) {
    int access = requireNonNull(program().find(field.owner())).fields().getOrDefault(field, 0);
    return reached(types.code().uses().storedIn(field, Modifier.isFinal(access)));
  }

  /**
   * All that is stored in a field or read from it; null if other code may read it. Reflection can
   * fill an array that a constant holds, so no field is above suspicion.
   */
  @Nullable List<MemberUses.Operand> heldBy(FieldRef field) {
    ClassFile owner = requireNonNull(program().find(field.owner()));
    boolean inSight =
        program().isApplicationClass(owner.name())
            && Lambda.hostOf(owner.name()) == null
            && (trust != Trust.NOTHING || types.seesAllAccess())
            && isOutOfReach(owner, owner.fields().getOrDefault(field, 0))
            && !types.reflection().mayWrite(owner, field);
    return inSight ? reached(types.code().uses().heldBy(field)) : null;
  }

  /** Null unless all callers are in sight. The hierarchy speaks for a receiver. */
  @Nullable List<MemberUses.Operand> passedTo(Member method, int position) {
    ClassFile owner = requireNonNull(program().find(method.ref().owner()));
    boolean inSight =
        (position > 0 || method.isStatic())
            && program().isApplicationClass(owner.name())
            && seesCallers(owner, method)
            && !JdkCallbacks.isCalledByName(method.ref())
            && (reachable == null || !reachable.isRoot(method.ref()))
            && !mayBeCalledBack(method);
    return inSight ? reached(types.code().uses().passedTo(method, position)) : null;
  }

  Targets targets(MethodRef method) {
    Targets known = types.dispatcher().onType(method.owner(), method);
    return known.known() || trust != Trust.SEEN_CODE
        ? known
        : types.targets(
            new ClassSet(
                types.dispatcher().seenClasses(method.owner(), MAX_SEEN_TARGETS), List.of()),
            method);
  }

  private boolean seesCallers(ClassFile owner, Member method) {
    if (trust == Trust.SEEN_CODE) {
      return !types.reflection().mayCall(owner, method.ref());
    }
    // Without entry points a closed world may still be entered anywhere.
    boolean hidden = !method.isInherited() && isOutOfReach(owner, method.access());
    return reachable != null
        || (hidden
            && (types.seesAllAccess()
                || (trust != Trust.NOTHING
                    && !types.reflection().mayCall(owner, method.ref())
                    && !types.reflection().isMarked(owner, method.ref().name()))));
  }

  /** Whether no unseen instruction can name a member. */
  private boolean isOutOfReach(ClassFile owner, int access) {
    if (trust == Trust.SEEN_CODE || !types.unseen().mayName(owner)) {
      return true;
    }
    return !Modifier.isPublic(access)
        && !Modifier.isProtected(access)
        && !program().isTainted(Types.packageOf(owner.name()))
        && (Modifier.isPrivate(access) || !types.unseen().subclassesAtRunTime());
  }

  /** The JDK's calls are not searched, so any method that it declares may get anything. */
  private boolean mayBeCalledBack(Member method) {
    if (!method.isVirtual()) {
      return false;
    }
    List<String> below = types.dispatcher().seenClasses(method.ref().owner(), MAX_SUBTYPES);
    return below.isEmpty()
        || below.stream()
            .map(program().hierarchy()::ancestry)
            .anyMatch(
                ancestry ->
                    !ancestry.complete()
                        || ancestry.names().stream()
                            .anyMatch(
                                type ->
                                    !program().isApplicationClass(type)
                                        && program().declaration(method.ref().withOwner(type))
                                            != null));
  }

  private @Nullable List<MemberUses.Operand> reached(@Nullable List<MemberUses.Operand> operands) {
    return operands == null || reachable == null
        ? operands
        : operands.stream().filter(operand -> reachable.reaches(operand.method())).toList();
  }

  private Program program() {
    return types.hierarchy().program();
  }
}
