package dev.moat.callgraph.reach;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.classfile.ThrowingPaths;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * Follows exact classes from allocations to the calls that dispatch on them: through variables,
 * arguments, results and final fields. No answer depends on what was asked before. Not thread-safe.
 *
 * <pre>{@code
 * private final List<Order> orders = new ArrayList<>();
 * orders.get(i);  // runs ArrayList.get, in any world
 * }</pre>
 */
final class ClassFlow {
  /** How many results and fields in a row are followed back to their source. */
  static final int DEPTH = 2;

  private static final long MAX_FRAME_SLOTS = 4_000_000;

  private final Hierarchy hierarchy;
  private final Dispatcher dispatcher;
  private final Map<Key<TypedCall>, BasicValue> results = new HashMap<>();
  private final Map<Key<FieldRef>, BasicValue> fields = new HashMap<>();

  private record Key<T>(T subject, int depth) {}

  /** The state before each instruction of a method that may run. */
  record Frames(Code code, @Nullable Frame<BasicValue>[] byNode, IntFunction<List<String>> caught) {
    @Nullable Frame<BasicValue> before(int at) {
      return byNode[code.node().instructions.indexOf(code.instruction(at))];
    }

    /** The topmost values of the stack, the deepest first. */
    List<BasicValue> operands(int at, int count) {
      Frame<BasicValue> frame = requireNonNull(before(at));
      return IntStream.range(frame.getStackSize() - count, frame.getStackSize())
          .mapToObj(frame::getStack)
          .toList();
    }
  }

  ClassFlow(Hierarchy hierarchy, Dispatcher dispatcher) {
    this.hierarchy = hierarchy;
    this.dispatcher = dispatcher;
  }

  /** Null if the code is invalid or too large. */
  @Nullable Frames frames(TypedCall typedCall, int depth) {
    MethodRef method = typedCall.member().ref();
    Code written = requireNonNull(hierarchy.program().find(method.owner())).written(method);
    ThrowingPaths paths = hierarchy.program().cut();
    ThrowingPaths.Cut cut =
        paths == null
            ? new ThrowingPaths.Cut(written, at -> List.of())
            : paths.cut(written, typedCall.caught());
    Code code = cut.code();
    @Nullable Frame<BasicValue>[] byNode =
        code.analyse(
            new ClassInterpreter(this, code, typedCall.arguments(), depth), MAX_FRAME_SLOTS);
    return byNode == null ? null : new Frames(code, byNode, cut.caught());
  }

  /** What a call may run; null if that is not known. */
  @Nullable List<TypedCall> targets(int opcode, MethodRef method, List<BasicValue> arguments) {
    Member resolved = hierarchy.resolve(method);
    if (opcode == Opcodes.INVOKESTATIC || opcode == Opcodes.INVOKESPECIAL) {
      return resolved == null ? null : List.of(new TypedCall(resolved, arguments));
    }
    List<TypedCall> typedCalls = new ArrayList<>();
    if (arguments.get(0) instanceof ExactClasses receiver && receiver.isExact()) {
      for (String exact : receiver.classes()) {
        List<BasicValue> narrowed = new ArrayList<>(arguments);
        narrowed.set(0, ExactClasses.of(exact));
        if (!add(dispatcher.onClass(exact, method), narrowed, typedCalls)) {
          return null;
        }
      }
      return typedCalls;
    }
    return add(dispatcher.implementations(method.owner(), method), arguments, typedCalls)
        ? typedCalls
        : null;
  }

  /** A model may stand in for unseen overrides, but it does not say what they allocate. */
  private boolean add(Targets targets, List<BasicValue> arguments, List<TypedCall> typedCalls) {
    for (MethodContext context : targets.contexts()) {
      Member member = hierarchy.program().declaration(context.method());
      if (member == null || member.isAbstract()) {
        return false;
      }
      typedCalls.add(new TypedCall(member, arguments));
    }
    return targets.known();
  }

  /** What the declared type of a reference tells. */
  BasicValue declared(String type) {
    if (Types.isArray(type)) {
      return ExactClasses.ARRAY;
    }
    return dispatcher.exactClass(type) == null ? BasicValue.REFERENCE_VALUE : ExactClasses.of(type);
  }

  /** What a call returns, if that is a reference. */
  BasicValue result(MethodInsnNode call, List<BasicValue> arguments, int depth) {
    List<TypedCall> targets =
        depth == 0
            ? null
            : targets(call.getOpcode(), new MethodRef(call.owner, call.name, call.desc), arguments);
    BasicValue all = targets == null ? BasicValue.REFERENCE_VALUE : ExactClasses.NULL;
    for (TypedCall target : targets == null ? List.<TypedCall>of() : targets) {
      all =
          ExactClasses.join(
              all,
              remembered(
                  results,
                  target,
                  depth,
                  () ->
                      operands(
                          target,
                          instruction -> instruction.getOpcode() == Opcodes.ARETURN,
                          depth - 1)));
    }
    return all;
  }

  /** What a field of a reference type holds. Only its own class may write a final one. */
  BasicValue content(FieldInsnNode access, int depth) {
    FieldRef field =
        depth == 0 ? null : hierarchy.resolve(new FieldRef(access.owner, access.name, access.desc));
    ClassFile file = field == null ? null : hierarchy.program().find(field.owner());
    if (field == null || file == null || !file.declaresFinal(field)) {
      return BasicValue.REFERENCE_VALUE;
    }
    return remembered(fields, field, depth, () -> stored(file, field, depth - 1));
  }

  private BasicValue stored(ClassFile file, FieldRef field, int depth) {
    Predicate<AbstractInsnNode> stores =
        instruction ->
            instruction instanceof FieldInsnNode store
                && (store.getOpcode() == Opcodes.PUTFIELD || store.getOpcode() == Opcodes.PUTSTATIC)
                && store.name.equals(field.name())
                && store.desc.equals(field.descriptor());
    BasicValue all = ExactClasses.NULL;
    for (Member member : file.methods()) {
      if (Arrays.stream(file.written(member.ref()).node().instructions.toArray())
          .anyMatch(stores)) {
        // An object may outlive a constructor that throws, so no path is cut.
        TypedCall whole = new TypedCall(member, List.of(), List.of(Types.THROWABLE));
        all = ExactClasses.join(all, operands(whole, stores, depth));
      }
    }
    // A field that no code fills, such as System.out, is filled by the JVM.
    return all.equals(ExactClasses.NULL) ? BasicValue.REFERENCE_VALUE : all;
  }

  /** All that some instructions of a method find on top of the stack. */
  private BasicValue operands(TypedCall typedCall, Predicate<AbstractInsnNode> chosen, int depth) {
    Frames frames = typedCall.hasCode() ? frames(typedCall, depth) : null;
    if (frames == null) {
      return BasicValue.REFERENCE_VALUE;
    }
    BasicValue all = ExactClasses.NULL;
    for (int at = 0; at < frames.code().size(); at++) {
      if (chosen.test(frames.code().instruction(at)) && frames.before(at) != null) {
        all = ExactClasses.join(all, frames.operands(at, 1).get(0));
      }
    }
    return all instanceof ExactClasses ? all : BasicValue.REFERENCE_VALUE;
  }

  private static <T> BasicValue remembered(
      Map<Key<T>, BasicValue> memory, T subject, int depth, Supplier<BasicValue> compute) {
    Key<T> key = new Key<>(subject, depth);
    BasicValue known = memory.get(key);
    if (known == null) {
      known = compute.get();
      memory.put(key, known);
    }
    return known;
  }
}
