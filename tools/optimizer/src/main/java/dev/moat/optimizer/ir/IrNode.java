package dev.moat.optimizer.ir;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** A node of the SSA graph: one operation, and the value that it defines. */
public final class IrNode {
  private static final NodeOrigin NOWHERE =
      new NodeOrigin(new MemberRef("", "", "()V"), -1, 0, null);

  /** Flags that passes set on a node. */
  public enum Mark {
    /** Placed by a pass as its fallback or result: not to be removed or inlined. */
    PINNED,
    /** The original method holds the value in a local to its end, so it need not be cleared. */
    LIVE_TO_END,
    /** A store into a field that is known to be zero until then. */
    OVERWRITES_ZERO,
    /** A lambda whose creation has no effect, and cannot fail. */
    PURE,
    /** A cast of an object that a guard has found to be of exactly that class. */
    EXACT,

    /** An array that carries a result out of a variant, and is dead right after. */
    RETURN_BUFFER
  }

  public final int opcode;
  public final Sort sort;
  public final @Nullable Object operand;
  public final NodeOrigin origin;
  public final List<IrNode> inputs;

  /** For a phi, the predecessor that each input comes from. */
  public final List<Block> sources = new ArrayList<>(0);

  /** In order of precedence. A node that has any is the last of its block but for a jump. */
  public final List<ExceptionEdge> catches = new ArrayList<>(0);

  public final Set<Mark> marks = EnumSet.noneOf(Mark.class);

  @Nullable Block block;
  private @Nullable IrNode replacement;

  /** The last walk over the graph that met the node. */
  @Nullable Object visit;

  public IrNode(
      int opcode, Sort sort, @Nullable Object operand, NodeOrigin origin, List<IrNode> inputs) {
    this.opcode = opcode;
    this.sort = sort;
    this.operand = operand;
    this.origin = origin;
    this.inputs = new ArrayList<>(inputs);
  }

  public static IrNode constant(Sort sort, @Nullable Object value) {
    return new IrNode(Op.CONSTANT, sort, value, NOWHERE, List.of());
  }

  public static IrNode of(int value) {
    return constant(Sort.INT, value);
  }

  /** The default value of a field. */
  public static IrNode zero(Sort sort) {
    return switch (sort) {
      case INT -> of(0);
      case LONG -> constant(sort, 0L);
      case FLOAT -> constant(sort, 0f);
      case DOUBLE -> constant(sort, 0d);
      case REFERENCE, VOID -> constant(sort, null);
    };
  }

  public static IrNode jump(NodeOrigin origin) {
    return new IrNode(Opcodes.GOTO, Sort.VOID, null, origin, List.of());
  }

  public Block block() {
    return requireNonNull(block);
  }

  public IrNode input(int index) {
    return inputs.get(index);
  }

  public <T> T operand(Class<T> type) {
    return type.cast(requireNonNull(operand));
  }

  public MemberRef member() {
    return operand(MemberRef.class);
  }

  /** The class or array type that the node names, as an internal name. */
  public String type() {
    return operand(String.class);
  }

  public boolean isConstant() {
    return opcode == Op.CONSTANT;
  }

  public boolean isNull() {
    return isConstant() && operand == null;
  }

  /** Whether it is the default value of a field. */
  public boolean isZero() {
    return isConstant() && Objects.equals(operand, zero(sort).operand);
  }

  public @Nullable Integer intValue() {
    return isConstant() && operand instanceof Integer value ? value : null;
  }

  public boolean isInt(int value) {
    return isConstant() && Objects.equals(operand, value);
  }

  /** Whether it runs a constructor on an object that exists already, as {@code super()} does. */
  public boolean isConstructorCall() {
    return opcode == Opcodes.INVOKESPECIAL && member().isConstructor();
  }

  /** Whether it may be a memory fence, by which code publishes the objects that it has made. */
  public boolean isFence() {
    return Op.isCall(opcode) && member().name().endsWith("Fence");
  }

  public boolean isPinned() {
    return marks.contains(Mark.PINNED);
  }

  public IrNode pin() {
    marks.add(Mark.PINNED);
    return this;
  }

  public void addInput(Block source, IrNode value) {
    if (!sources.contains(source)) {
      sources.add(source);
      inputs.add(value);
    }
  }

  public IrNode inputFrom(Block source) {
    return inputs.get(sources.indexOf(source));
  }

  /** Where an input is needed: for a phi, that is at the end of a predecessor. */
  public Block blockOfUse(int index) {
    return opcode == Op.PHI ? sources.get(index) : block();
  }

  /** Puts another node just before this one, and returns it. */
  public IrNode insertBefore(IrNode added) {
    return block().insert(block().nodes.indexOf(this), added);
  }

  public boolean canThrow() {
    return switch (opcode) {
      case Opcodes.IDIV, Opcodes.IREM, Opcodes.LDIV, Opcodes.LREM ->
          !(input(1).isConstant() && input(1).operand(Number.class).longValue() != 0);
      case Op.CONSTRUCT, Op.INITIALIZE, Op.NEW_ARRAY, Op.NULL_CHECK, Opcodes.LDC -> true;
      default ->
          Op.isArrayLoad(opcode)
              || Op.isArrayStore(opcode)
              || (opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.MULTIANEWARRAY);
    };
  }

  /** Whether it may go when nothing uses its value. */
  public boolean isPure() {
    return marks.contains(Mark.PURE)
        || opcode == Op.PHI
        || opcode == Op.IS_KIND
        || (Op.isArithmetic(opcode) && !canThrow());
  }

  /** Takes the node out of its block. Its users follow at the next {@link Graph#normalize}. */
  public void replaceWith(IrNode value) {
    replacement = value;
    remove();
  }

  public void remove() {
    block().nodes.remove(this);
    block().phis.remove(this);
  }

  /** The latest replacement of this node, or the node itself. */
  public IrNode current() {
    IrNode node = this;
    while (node.replacement != null) {
      node = node.replacement;
    }
    return node;
  }

  /** Swaps each input that was replaced for its replacement. */
  public void updateInputs() {
    for (int i = 0; i < inputs.size(); i++) {
      if (inputs.get(i).replacement != null) {
        inputs.set(i, inputs.get(i).current());
      }
    }
  }

  /** The same object, seen before any casts. */
  public IrNode uncast() {
    IrNode node = current();
    while (node.opcode == Opcodes.CHECKCAST) {
      node = node.input(0).current();
    }
    return node;
  }
}
