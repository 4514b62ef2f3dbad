package dev.moat.callgraph.types;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.ImmutableSetMultimap;
import com.google.common.collect.SetMultimap;
import dev.moat.callgraph.BodySource;
import dev.moat.program.Hierarchy;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Handles;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.memo.Memo;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds the steps outside the JDK that use a field, or that may call a method. */
final class MemberUses {
  private static final int MAX_CLASSES = 200;
  private static final int MAX_METHODS = 60;
  private static final String READ = "/";

  private final Program program;
  private final Hierarchy hierarchy;
  private final BodySource bodies;
  private final Memo<String, ClassUses> byClass;

  /**
   * What the code of one class uses.
   *
   * @param users by the name and descriptor of a member, the methods that write or call it; with
   *     {@link #READ} added, those that read an array from it
   * @param handled the names of the members that it takes a handle of
   * @param incomplete whether it may use more than its code shows
   */
  private record ClassUses(
      SetMultimap<String, MethodRef> users, Set<String> handled, boolean incomplete) {}

  /** One of the values of a method's own code. */
  record Operand(MethodRef method, int value) {}

  MemberUses(Program program, BodySource bodies) {
    this.program = program;
    this.hierarchy = program.hierarchy();
    this.bodies = bodies;
    this.byClass = new Memo<>(program.memos());
  }

  /** All that is stored in a field, null aside. Null if that cannot be told. */
  @Nullable List<Operand> storedIn(FieldRef field, boolean isFinal) {
    Lambda lambda = program.lambda(field.owner());
    Collection<MethodRef> writers =
        lambda != null
            ? List.of(lambda.creator())
            : methodsNaming(
                field.name(),
                field.descriptor(),
                isFinal
                    ? Set.of(field.owner())
                    : program.memberIndex().naming(field.name(), field.descriptor()));
    return collect(
        writers,
        step -> {
          if (step instanceof Step.Store store && mayBe(store.field(), field)) {
            return store.value();
          }
          return step instanceof Step.StoreStatic store && mayBe(store.field(), field)
              ? store.value()
              : Step.NONE;
        });
  }

  /**
   * All that is stored in a field of an array type or read from it. Null if that cannot be told.
   */
  @Nullable List<Operand> heldBy(FieldRef field) {
    List<Operand> stored = Types.isArray(field.descriptor()) ? storedIn(field, false) : null;
    List<Operand> read =
        collect(
            methodsNaming(
                field.name(),
                field.descriptor() + READ,
                program.memberIndex().naming(field.name(), field.descriptor())),
            step -> {
              if (step instanceof Step.Load load && mayBe(load.field(), field)) {
                return load.target();
              }
              return step instanceof Step.LoadStatic load && mayBe(load.field(), field)
                  ? load.target()
                  : Step.NONE;
            });
    return stored == null || read == null
        ? null
        : Stream.concat(stored.stream(), read.stream()).toList();
  }

  /**
   * All that is passed as one argument of a method, counting the receiver. Null if that cannot be
   * told.
   */
  @Nullable List<Operand> passedTo(Member callee, int position) {
    MethodRef method = callee.ref();
    return collect(
        methodsNaming(
            method.name(),
            method.descriptor(),
            program.memberIndex().naming(method.name(), method.descriptor())),
        step ->
            step instanceof Step.Call call && mayRun(call, callee)
                ? call.arguments()[position]
                : Step.NONE);
  }

  private @Nullable List<Operand> collect(
      @Nullable Collection<MethodRef> methods, ToIntFunction<Step> operand) {
    if (methods == null || methods.size() > MAX_METHODS) {
      return null;
    }
    List<Operand> operands = new ArrayList<>();
    for (MethodRef method : methods) {
      Flow flow = bodies.code(method);
      if (flow.failure() != null) {
        return null;
      }
      for (Step step : flow.steps()) {
        int value = operand.applyAsInt(step);
        if (value != Step.NONE) {
          operands.add(new Operand(method, value));
        }
      }
    }
    return operands;
  }

  private boolean mayBe(FieldRef named, FieldRef declared) {
    return named.name().equals(declared.name())
        && named.descriptor().equals(declared.descriptor())
        && declared.equals(Objects.requireNonNullElse(hierarchy.resolve(named), declared));
  }

  private boolean mayRun(Step.Call call, Member callee) {
    MethodRef method = callee.ref();
    if (call.dispatch() == Step.Dispatch.DYNAMIC
        || call.hasReceiver() == callee.isStatic()
        || !call.method().name().equals(method.name())
        || !call.method().descriptor().equals(method.descriptor())) {
      return false;
    }
    Member resolved = hierarchy.resolve(call.method());
    return resolved == null
        || resolved.equals(callee)
        || (resolved.isVirtual()
            && callee.isVirtual()
            && mayOverride(method.owner(), resolved.ref().owner()));
  }

  /** A subclass may implement an interface with a method that it inherits. */
  private boolean mayOverride(String lower, String upper) {
    return requireNonNull(program.find(upper)).isInterface()
        || hierarchy.fit(lower, upper) != Hierarchy.Fit.NO;
  }

  /**
   * The methods of some classes, and of their lambdas, that write or call a member of some name.
   * Null if one takes a handle of it, which anybody may then use, or does not show all that it
   * does.
   */
  @Nullable Collection<MethodRef> methodsNaming(
      String name, String descriptor, Set<String> classes) {
    if (classes.size() > MAX_CLASSES) {
      return null;
    }
    SortedSet<MethodRef> methods = new TreeSet<>();
    for (String className : classes) {
      ClassUses found = byClass.get(className, () -> scan(className));
      if (found.incomplete() || found.handled().contains(name)) {
        return null;
      }
      methods.addAll(found.users().get(name + descriptor));
    }
    return methods;
  }

  void forget(String className) {
    byClass.remove(className);
  }

  private ClassUses scan(String className) {
    ClassFile file = requireNonNull(program.find(className));
    ImmutableSetMultimap.Builder<String, MethodRef> users = ImmutableSetMultimap.builder();
    Set<String> handled = new HashSet<>();

    for (Member member : file.methods()) {
      Code code = file.written(member.ref());

      for (int at = 0; at < code.size(); at++) {
        AbstractInsnNode instruction = code.instruction(at);
        Lambda lambda = instruction instanceof InvokeDynamicInsnNode ? code.lambda(at) : null;
        if (instruction instanceof MethodInsnNode call) {
          users.put(call.name + call.desc, member.ref());
        } else if (instruction instanceof FieldInsnNode field && isStore(field)) {
          users.put(field.name + field.desc, member.ref());
        } else if (instruction instanceof FieldInsnNode field && Types.isArray(field.desc)) {
          users.put(field.name + field.desc + READ, member.ref());
        } else if (lambda != null) {
          Handle target = lambda.implementation();
          for (Member spun : requireNonNull(program.find(lambda.className())).methods()) {
            users.put(target.getName() + target.getDesc(), spun.ref());
          }
        } else {
          Handles.in(instruction).stream()
              .filter(
                  handle ->
                      handle.getTag() > Opcodes.H_GETSTATIC || Types.isArray(handle.getDesc()))
              .forEach(handle -> handled.add(handle.getName()));
        }
      }
    }
    return new ClassUses(users.build(), handled, file.traits().incomplete());
  }

  private static boolean isStore(FieldInsnNode access) {
    return access.getOpcode() == Opcodes.PUTFIELD || access.getOpcode() == Opcodes.PUTSTATIC;
  }
}
