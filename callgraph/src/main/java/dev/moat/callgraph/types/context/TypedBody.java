package dev.moat.callgraph.types.context;

import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.program.classfile.Code;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.throwing.ThrowingPaths;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** The code that one {@link TypedCall} may run, and its calls. Compared by identity. */
public final class TypedBody {
  private final ContextTypes types;
  private final Paths paths;
  private final BodyValues values;
  private final InstructionGraph graph;
  private final Map<Integer, List<KnownValue>> arguments = new HashMap<>();
  private final Map<Integer, List<TypedCall>> targets = new HashMap<>();

  /** What is left of a method under some handlers. */
  record Paths(ThrowingPaths.Cut cut, InstructionGraph graph) {}

  TypedBody(ContextTypes types, Paths paths, BodyValues values) {
    this.types = types;
    this.paths = paths;
    this.values = values;
    this.graph = paths.graph().decided(values.decided());
    for (int at : instructions()) {
      if (instruction(at) instanceof MethodInsnNode named) {
        resolve(at, named);
      }
    }
  }

  private void resolve(int at, MethodInsnNode named) {
    MethodRef method = MethodRef.of(named);
    List<KnownValue> given = values.arguments(at);
    List<TypedCall> found = types.targets(named.getOpcode(), method, given);
    if (found == null && !given.isEmpty() && given.get(0).objects() == null) {
      ClassSet classes = types.options.receivers().apply(call().method(), at);
      if (!classes.isSaturated()) {
        given.set(
            0,
            new KnownValue(classes.classes().stream().map(KnownObject::of).toList(), true, null));
        found = types.targets(named.getOpcode(), method, given);
      }
    }
    arguments.put(at, given);
    if (found != null) {
      targets.put(at, found.stream().map(target -> target.under(caught(at))).toList());
    }
  }

  public TypedCall call() {
    return values.call;
  }

  /** With the paths that only throw cut short, if they are exempt. */
  public Code code() {
    return paths.cut().code();
  }

  public InstructionGraph graph() {
    return graph;
  }

  /** The ordinals of those that may run. */
  public int[] instructions() {
    return values.live().stream().toArray();
  }

  public AbstractInsnNode instruction(int at) {
    return code().instruction(at);
  }

  /** The exceptions of an instruction after which the method or a caller goes on. */
  public List<String> caught(int at) {
    return paths.cut().caught().apply(at);
  }

  public int operandCount(int at) {
    return values.uses.operandCount(at);
  }

  /** The {@link DefUse definitions} that may reach an operand. */
  public List<Integer> definitions(int at, int operand) {
    return values.definitions(at, operand);
  }

  /** The field that an instruction loads or stores, if it is found. */
  public @Nullable FieldRef field(int at) {
    return instruction(at) instanceof FieldInsnNode access
        ? types.hierarchy.resolve(FieldRef.of(access))
        : null;
  }

  /** Those of a call, with its receiver. */
  public List<KnownValue> arguments(int at) {
    return arguments.getOrDefault(at, List.of());
  }

  /** What a call may run; null if that is not known, or the instruction is no call. */
  public @Nullable List<TypedCall> targets(int at) {
    return targets.get(at);
  }

  /** The bodies of those targets; null unless all of them can be followed. */
  public @Nullable List<TypedBody> callees(int at) {
    List<TypedCall> calls = targets(at);
    List<TypedBody> bodies =
        calls == null
            ? List.of()
            : calls.stream().map(types::body).filter(Objects::nonNull).toList();
    return calls != null && calls.size() == bodies.size() ? bodies : null;
  }
}
