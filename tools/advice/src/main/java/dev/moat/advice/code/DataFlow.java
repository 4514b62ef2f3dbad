package dev.moat.advice.code;

import dev.moat.api.MethodId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** One method: its instructions, linked by their values and by control flow. */
public final class DataFlow {
  /** ASM keeps every slot for every instruction. A larger method gets no links. */
  private static final long MAX_SLOTS = 4_000_000;

  private final ClassCode owner;
  private final MethodNode node;
  private final MethodId id;
  private final List<Instruction> instructions = new ArrayList<>();
  private final Map<AbstractInsnNode, Instruction> byNode = new HashMap<>();
  private final List<Instruction> parameters = new ArrayList<>();
  private final List<String> parameterTypes = new ArrayList<>();

  DataFlow(ClassCode owner, MethodNode node, List<Integer> offsets) {
    this.owner = owner;
    this.node = node;
    this.id = new MethodId(owner.name(), node.name, node.desc);
    int line = 0;
    for (AbstractInsnNode each : node.instructions) {
      if (each instanceof LineNumberNode number) {
        line = number.line;
      } else if (each.getOpcode() >= 0) {
        Instruction instruction =
            new Instruction(this, each, offsets.get(instructions.size()), line);
        instructions.add(instruction);
        byNode.put(each, instruction);
      }
    }
    if ((long) node.instructions.size() * (node.maxLocals + node.maxStack) <= MAX_SLOTS) {
      new DefUseLinker(this, node).link();
    }
  }

  public ClassCode owner() {
    return owner;
  }

  public MethodId id() {
    return id;
  }

  /** Whether it has any of these {@link Opcodes} access flags. */
  public boolean is(int flags) {
    return (node.access & flags) != 0;
  }

  /** Whether a call of it may run other code. */
  public boolean isOverridable() {
    return !is(Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL)
        && !node.name.equals("<init>")
        && (owner.node().access & Opcodes.ACC_FINAL) == 0;
  }

  public List<Instruction> instructions() {
    return instructions;
  }

  /** The receiver, if there is one, and then the declared parameters. */
  public List<Instruction> parameters() {
    return parameters;
  }

  /** Whether a value is always the receiver of this method. */
  public boolean isThis(Set<Instruction> value) {
    return !is(Opcodes.ACC_STATIC)
        && !parameters.isEmpty()
        && value.equals(Set.of(parameters.get(0)));
  }

  String parameterType(Instruction parameter) {
    int index = parameters.indexOf(parameter);
    return index < 0 ? "" : parameterTypes.get(index);
  }

  void addParameter(AbstractInsnNode standIn, Type type) {
    parameters.add(valueOf(standIn));
    parameterTypes.add(type.getClassName());
  }

  /** The instruction of a node; for a node that is not in the code, one that stands for it. */
  Instruction valueOf(AbstractInsnNode source) {
    return byNode.computeIfAbsent(source, key -> new Instruction(this, key, -1, 0));
  }
}
