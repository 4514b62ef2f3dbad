package dev.moat.optimizer.emit;

import static java.util.Objects.requireNonNullElse;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Initializers;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ExceptionEdge;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Writes a graph as bytecode. The operand stack is empty at every jump, and an exception range
 * holds only instructions that had the same handlers before.
 */
public final class Emitter {
  /** HotSpot does not compile a method with more bytes than this. */
  public static final int MAX_COMPILED_SIZE = 8000;

  /** HotSpot inlines no hot method with more bytes than this. */
  public static final int MAX_INLINED_SIZE = 325;

  /** The assignment of one input to a phi. */
  private record Move(IrNode phi, IrNode value) {}

  /** An edge and the assignments on it. Edges that are equal share their code. */
  private record Edge(Block target, List<Move> moves) {}

  private final Method host;
  private final Initializers initializers;
  private final StackSchedule schedule;
  private final SlotAllocator slots;
  private final MethodNode method;
  private final InsnList code;
  private final Map<Block, LabelNode> labels = new HashMap<>();
  private final Map<Edge, LabelNode> edgeStubs = new LinkedHashMap<>();
  private final Map<Edge, LabelNode> handlers = new LinkedHashMap<>();
  private final Set<AbstractInsnNode> shortLivedStores = new HashSet<>();
  private List<TryCatchBlockNode> openRanges = List.of();
  private int line;

  private Emitter(Graph graph, Method host, Initializers initializers) {
    this.host = host;
    this.initializers = initializers;
    this.schedule = new StackSchedule(graph);
    this.slots = new SlotAllocator(graph, schedule);
    this.method = new MethodNode(host.node.access, host.node.name, host.node.desc, null, null);
    this.code = method.instructions;
  }

  /**
   * The verified code of a normalised graph.
   *
   * @throws Bailout if the code would not link or verify in its class, or is too large
   */
  public static MethodNode emit(Graph graph, Method host, Classes classes) {
    Legality.Violation violation = new Legality(classes, host).firstViolation(graph);
    if (violation != null) {
      throw new Bailout(violation.cause());
    }
    Emitter emitter = new Emitter(graph, host, classes.initializers());
    emitter.write();
    BitSet shortLivedParameters = new BitSet();
    graph.parameters().stream()
        .filter(Emitter::isShortLived)
        .forEach(parameter -> shortLivedParameters.set(emitter.slots.of(parameter)));
    JumpOptimizer.shorten(emitter.method);
    DeadLocals.clear(emitter.method, emitter.shortLivedStores, shortLivedParameters);
    StackMaps.verifyAndAdd(emitter.method, host.owner, classes);
    if (Method.sizeOf(emitter.method) > MAX_COMPILED_SIZE) {
      throw new Bailout("the method would be too large for HotSpot to compile");
    }
    String linkageChange = classes.linkage(host.owner).linkageChange(host, emitter.method);
    if (linkageChange != null) {
      throw new Bailout(linkageChange);
    }
    return emitter.method;
  }

  /**
   * Checks that a change can be emitted, and does not take its method past the size that HotSpot
   * inlines.
   *
   * @param before null for the original code
   * @throws Bailout if not
   */
  public static void checkStillInlined(
      @Nullable Graph before, Graph after, Method host, Classes classes) {
    if (Method.sizeOf(emit(after, host, classes)) > MAX_INLINED_SIZE
        && host.size() <= MAX_INLINED_SIZE
        && (before == null || Method.sizeOf(emit(before, host, classes)) <= MAX_INLINED_SIZE)) {
      throw new Bailout("the method would be too large for HotSpot to inline");
    }
  }

  private static boolean isShortLived(IrNode value) {
    return value.sort == Sort.REFERENCE && !value.marks.contains(IrNode.Mark.LIVE_TO_END);
  }

  private void write() {
    for (StackSchedule.Trace trace : schedule.traces) {
      code.add(label(trace.first()));
      openRanges = List.of();
      for (IrNode node : trace.nodes()) {
        if (!schedule.isNested(node) && node.opcode != Op.PARAMETER && node.opcode != Op.CAUGHT) {
          statement(node);
        }
      }
    }
    edgeStubs.forEach(
        (edge, label) -> {
          code.add(label);
          follow(edge);
        });
    // The JIT wants handlers that no jump leads to, so each has code of its own.
    handlers.forEach(
        (edge, label) -> {
          code.add(label);
          assign(edge.moves());
          storeOrPop(edge.target().nodes.get(0));
          code.add(new JumpInsnNode(Opcodes.GOTO, label(edge.target())));
        });
  }

  private LabelNode label(Block block) {
    return labels.computeIfAbsent(block, key -> new LabelNode());
  }

  private void statement(IrNode node) {
    Block block = node.block();
    if (node.opcode == Opcodes.GOTO) {
      follow(edge(block, block.successors.get(0)));
    } else if (Op.isBranch(node.opcode)) {
      branch(node);
    } else if (node.opcode == Opcodes.LOOKUPSWITCH) {
      push(node.input(0));
      List<LabelNode> exits = block.successors.stream().map(to -> entry(edge(block, to))).toList();
      add(InstructionEncoder.switchOver(node.operand(int[].class), exits), node);
    } else if (node.opcode == Op.INITIALIZE) {
      initialize(node);
    } else if (isIncrement(node)) {
      openRanges = List.of();
      add(new IincInsnNode(slots.of(node), node.input(1).operand(Integer.class)), node);
    } else {
      expression(node);
      storeOrPop(node);
    }
  }

  private boolean isIncrement(IrNode node) {
    Integer step = node.opcode == Opcodes.IADD ? node.input(1).intValue() : null;
    return step != null
        && step == step.shortValue()
        && schedule.needsSlot(node)
        && schedule.needsSlot(node.input(0))
        && slots.of(node) == slots.of(node.input(0));
  }

  private void initialize(IrNode node) {
    MemberRef field = initializers.trigger(node.type(), host.owner);
    if (field == null) {
      add(new TypeInsnNode(Opcodes.NEW, node.type()), node);
    } else {
      add(InstructionEncoder.member(Opcodes.GETSTATIC, field), node);
    }
    code.add(
        new InsnNode(field != null && field.type().getSize() == 2 ? Opcodes.POP2 : Opcodes.POP));
  }

  private void expression(IrNode node) {
    if (node.opcode == Op.CONSTRUCT) {
      IrNode starter = requireNonNullElse(schedule.initializationOf(node), node);
      add(new TypeInsnNode(Opcodes.NEW, node.member().owner()), starter);
      code.add(new InsnNode(Opcodes.DUP));
    }
    node.inputs.forEach(this::push);
    add(InstructionEncoder.of(node), node);
    if (node.opcode == Op.NULL_CHECK) {
      code.add(new InsnNode(Opcodes.POP));
    }
  }

  private void push(IrNode value) {
    if (value.isConstant()) {
      code.add(InstructionEncoder.constant(value.operand));
    } else if (schedule.isNested(value)) {
      expression(value);
    } else {
      code.add(new VarInsnNode(value.sort.opcode(Opcodes.ILOAD), slots.of(value)));
    }
  }

  /** Stores the value on top of the stack in its slot, or pops it if it is unused. */
  private void storeOrPop(IrNode value) {
    if (schedule.needsSlot(value)) {
      openRanges = List.of();
      code.add(new VarInsnNode(value.sort.opcode(Opcodes.ISTORE), slots.of(value)));
      if (isShortLived(value)) {
        shortLivedStores.add(code.getLast());
      }
    } else if (value.sort != Sort.VOID) {
      code.add(new InsnNode(value.sort.size() == 2 ? Opcodes.POP2 : Opcodes.POP));
    }
  }

  private void branch(IrNode node) {
    Block block = node.block();
    int opcode = node.opcode;
    push(node.input(0));
    if (node.input(1).isNull()) {
      opcode += Opcodes.IFNULL - Opcodes.IF_ACMPEQ;
    } else if (node.input(1).isInt(0)) {
      opcode += Opcodes.IFEQ - Opcodes.IF_ICMPEQ;
    } else {
      push(node.input(1));
    }
    Edge holds = edge(block, block.successors.get(0));
    Edge otherwise = edge(block, block.successors.get(1));
    boolean inverted = otherwise.moves().isEmpty() && !holds.moves().isEmpty();
    add(
        new JumpInsnNode(
            inverted ? Op.negate(opcode) : opcode, entry(inverted ? otherwise : holds)),
        node);
    follow(inverted ? holds : otherwise);
  }

  private Edge edge(Block from, Block to) {
    List<Move> moves = new ArrayList<>();
    for (IrNode phi : to.phis) {
      IrNode value = phi.inputFrom(from);
      if (value.isConstant() || slots.of(value) != slots.of(phi)) {
        moves.add(new Move(phi, value));
      }
    }
    return new Edge(to, moves);
  }

  private LabelNode entry(Edge edge) {
    return edge.moves().isEmpty()
        ? label(edge.target())
        : edgeStubs.computeIfAbsent(edge, key -> new LabelNode());
  }

  private void follow(Edge edge) {
    assign(edge.moves());
    code.add(new JumpInsnNode(Opcodes.GOTO, label(edge.target())));
  }

  /** All are read before any is written, since one phi may feed another. */
  private void assign(List<Move> moves) {
    moves.forEach(move -> push(move.value()));
    for (int i = moves.size() - 1; i >= 0; i--) {
      storeOrPop(moves.get(i).phi());
    }
  }

  /** Adds the instruction for a node, with its line and its handlers. */
  private void add(AbstractInsnNode instruction, IrNode node) {
    if (node.origin.line() != line && node.origin.line() > 0) {
      line = node.origin.line();
      LabelNode start = new LabelNode();
      code.add(start);
      code.add(new LineNumberNode(line, start));
    }
    if (node.catches.isEmpty()) {
      openRanges = node.canThrow() ? List.of() : openRanges;
      code.add(instruction);
      return;
    }
    LabelNode start = new LabelNode();
    LabelNode end = new LabelNode();
    code.add(start);
    code.add(instruction);
    code.add(end);
    List<TryCatchBlockNode> ranges = new ArrayList<>();
    for (ExceptionEdge exit : node.catches) {
      LabelNode handler =
          handlers.computeIfAbsent(edge(node.block(), exit.handlerBlock()), key -> new LabelNode());
      ranges.add(new TryCatchBlockNode(start, end, handler, exit.type()));
    }
    if (destinations(ranges).equals(destinations(openRanges))) {
      openRanges.forEach(range -> range.end = end);
    } else {
      method.tryCatchBlocks.addAll(ranges);
      openRanges = ranges;
    }
  }

  private static List<List<Object>> destinations(List<TryCatchBlockNode> ranges) {
    return ranges.stream()
        .map(range -> List.<Object>of(range.handler, requireNonNullElse(range.type, "")))
        .toList();
  }
}
