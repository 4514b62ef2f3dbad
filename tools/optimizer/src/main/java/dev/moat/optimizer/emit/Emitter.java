package dev.moat.optimizer.emit;

import static java.util.Objects.requireNonNullElse;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Initializers;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Catch;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  /** The assignment of one input to a phi. */
  private record Move(Node phi, Node value) {}

  /** An edge and the assignments on it. Edges that are equal share their code. */
  private record Edge(Block target, List<Move> moves) {}

  private final Method host;
  private final Initializers initializers;
  private final Layout layout;
  private final Slots slots;
  private final MethodNode method;
  private final InsnList code;
  private final Map<Block, LabelNode> labels = new HashMap<>();
  private final Map<Edge, LabelNode> detours = new LinkedHashMap<>();
  private final Map<Edge, LabelNode> handlers = new LinkedHashMap<>();
  private final Set<AbstractInsnNode> fleetingStores = new HashSet<>();
  private List<TryCatchBlockNode> openRanges = List.of();
  private int line;

  private Emitter(Graph graph, Method host, Initializers initializers) {
    this.host = host;
    this.initializers = initializers;
    this.layout = new Layout(graph);
    this.slots = new Slots(graph, layout);
    this.method = new MethodNode(host.node.access, host.node.name, host.node.desc, null, null);
    this.code = method.instructions;
  }

  /**
   * The verified code of a tidy graph .
   *
   * @throws Refusal if the code would not link or verify in its class, or is too large
   */
  public static MethodNode emit(Graph graph, Method host, Classes classes) {
    Legality.Fault fault = new Legality(classes, host).firstFault(graph);
    if (fault != null) {
      throw new Refusal(fault.cause());
    }
    Emitter emitter = new Emitter(graph, host, classes.initializers());
    emitter.write();
    BitSet fleetingParameters = new BitSet();
    graph.parameters().stream()
        .filter(Emitter::isFleeting)
        .forEach(parameter -> fleetingParameters.set(emitter.slots.of(parameter)));
    JumpOptimizer.shorten(emitter.method);
    DeadLocals.clear(emitter.method, emitter.fleetingStores, fleetingParameters);
    StackMaps.verifyAndAdd(emitter.method, host.owner, classes);
    if (Method.sizeOf(emitter.method) > MAX_COMPILED_SIZE) {
      throw new Refusal("the method would be too large for HotSpot to compile");
    }
    String objection = classes.linkage(host.owner).objection(host, emitter.method);
    if (objection != null) {
      throw new Refusal(objection);
    }
    return emitter.method;
  }

  private static boolean isFleeting(Node value) {
    return value.sort == Sort.REFERENCE && !value.marks.contains(Node.Mark.HELD);
  }

  private void write() {
    for (Layout.Run run : layout.runs) {
      code.add(label(run.first()));
      openRanges = List.of();
      for (Node node : run.nodes()) {
        if (!layout.isNested(node) && node.opcode != Op.PARAMETER && node.opcode != Op.CAUGHT) {
          statement(node);
        }
      }
    }
    detours.forEach(
        (edge, label) -> {
          code.add(label);
          follow(edge);
        });
    // The JIT wants handlers that no jump leads to, so each has code of its own.
    handlers.forEach(
        (edge, label) -> {
          code.add(label);
          assign(edge.moves());
          keep(edge.target().nodes.get(0));
          code.add(new JumpInsnNode(Opcodes.GOTO, label(edge.target())));
        });
  }

  private LabelNode label(Block block) {
    return labels.computeIfAbsent(block, key -> new LabelNode());
  }

  private void statement(Node node) {
    Block block = node.block();
    if (node.opcode == Opcodes.GOTO) {
      follow(edge(block, block.successors.get(0)));
    } else if (Op.isBranch(node.opcode)) {
      branch(node);
    } else if (node.opcode == Opcodes.LOOKUPSWITCH) {
      push(node.input(0));
      List<LabelNode> exits = block.successors.stream().map(to -> entry(edge(block, to))).toList();
      add(Encoding.selection(node.operand(int[].class), exits), node);
    } else if (node.opcode == Op.INITIALIZE) {
      initialize(node);
    } else if (isIncrement(node)) {
      openRanges = List.of();
      add(new IincInsnNode(slots.of(node), node.input(1).operand(Integer.class)), node);
    } else {
      expression(node);
      keep(node);
    }
  }

  private boolean isIncrement(Node node) {
    Integer step = node.opcode == Opcodes.IADD ? node.input(1).intValue() : null;
    return step != null
        && step == step.shortValue()
        && layout.needsSlot(node)
        && layout.needsSlot(node.input(0))
        && slots.of(node) == slots.of(node.input(0));
  }

  private void initialize(Node node) {
    Member field = initializers.trigger(node.type(), host.owner);
    if (field == null) {
      add(new TypeInsnNode(Opcodes.NEW, node.type()), node);
    } else {
      add(Encoding.member(Opcodes.GETSTATIC, field), node);
    }
    code.add(
        new InsnNode(field != null && field.type().getSize() == 2 ? Opcodes.POP2 : Opcodes.POP));
  }

  private void expression(Node node) {
    if (node.opcode == Op.CONSTRUCT) {
      Node starter = requireNonNullElse(layout.initializationOf(node), node);
      add(new TypeInsnNode(Opcodes.NEW, node.member().owner()), starter);
      code.add(new InsnNode(Opcodes.DUP));
    }
    node.inputs.forEach(this::push);
    add(Encoding.of(node), node);
    if (node.opcode == Op.NULL_CHECK) {
      code.add(new InsnNode(Opcodes.POP));
    }
  }

  private void push(Node value) {
    if (value.isConstant()) {
      code.add(Encoding.constant(value.operand));
    } else if (layout.isNested(value)) {
      expression(value);
    } else {
      code.add(new VarInsnNode(value.sort.opcode(Opcodes.ILOAD), slots.of(value)));
    }
  }

  /** Takes a value off the stack. */
  private void keep(Node value) {
    if (layout.needsSlot(value)) {
      openRanges = List.of();
      code.add(new VarInsnNode(value.sort.opcode(Opcodes.ISTORE), slots.of(value)));
      if (isFleeting(value)) {
        fleetingStores.add(code.getLast());
      }
    } else if (value.sort != Sort.VOID) {
      code.add(new InsnNode(value.sort.size() == 2 ? Opcodes.POP2 : Opcodes.POP));
    }
  }

  private void branch(Node node) {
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
    boolean turn = otherwise.moves().isEmpty() && !holds.moves().isEmpty();
    add(new JumpInsnNode(turn ? Op.negate(opcode) : opcode, entry(turn ? otherwise : holds)), node);
    follow(turn ? holds : otherwise);
  }

  private Edge edge(Block from, Block to) {
    List<Move> moves = new ArrayList<>();
    for (Node phi : to.phis) {
      Node value = phi.inputFrom(from);
      if (value.isConstant() || slots.of(value) != slots.of(phi)) {
        moves.add(new Move(phi, value));
      }
    }
    return new Edge(to, moves);
  }

  private LabelNode entry(Edge edge) {
    return edge.moves().isEmpty()
        ? label(edge.target())
        : detours.computeIfAbsent(edge, key -> new LabelNode());
  }

  private void follow(Edge edge) {
    assign(edge.moves());
    code.add(new JumpInsnNode(Opcodes.GOTO, label(edge.target())));
  }

  /** All are read before any is written, since one phi may feed another. */
  private void assign(List<Move> moves) {
    moves.forEach(move -> push(move.value()));
    for (int i = moves.size() - 1; i >= 0; i--) {
      keep(moves.get(i).phi());
    }
  }

  /** Adds the instruction that does a node's work, with its line and its handlers. */
  private void add(AbstractInsnNode instruction, Node node) {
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
    for (Catch exit : node.catches) {
      LabelNode handler =
          handlers.computeIfAbsent(edge(node.block(), exit.landing()), key -> new LabelNode());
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
