package dev.moat.optimizer.lift;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ExceptionEdge;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Runs a method's bytecode on symbolic values. Every jump target gets a phi for each local and
 * stack value, and normalising removes those that are not needed.
 */
public final class Lifter {
  private static final int MAX_LOCALS_TIMES_TARGETS = 200_000;
  private static final int MAX_CATCHES = 5_000;

  /** A block that edges lead to, and the phis with which it starts. */
  private record Target(Block block, FrameState phis, AbstractInsnNode start) {}

  private final Method method;
  private final InsnList code;
  private final NodeOrigin[] origins;
  private final Set<LabelNode> jumpedTo = new HashSet<>();
  private final Map<Integer, Integer> storesTo = new HashMap<>();
  private final Map<AbstractInsnNode, Target> targets = new HashMap<>();
  private final Map<LabelNode, Target> handlerBlocks = new HashMap<>();
  private final Deque<Target> pending = new ArrayDeque<>();
  private final IrNode undefined = IrNode.zero(Sort.VOID);
  private Block block = new Block();
  private FrameState frame;
  private int catches;

  private Lifter(Method method) {
    this.method = method;
    this.code = method.node.instructions;
    this.origins = new NodeOrigin[code.size()];
    this.frame = new FrameState(method.node.maxLocals);
  }

  /**
   * The graph of a method that has code.
   *
   * @throws Bailout if the code is of a kind that is not rewritten
   */
  public static Graph lift(Method method) {
    return new Lifter(method).run();
  }

  private Graph run() {
    survey();
    Graph graph = new Graph(block);
    int slot = 0;
    for (Type type : method.parameterTypes()) {
      Parameter parameter =
          new Parameter(block.nodes.size(), type, slot == 0 && !method.isStatic());
      IrNode value =
          block.add(new IrNode(Op.PARAMETER, Sort.of(type), parameter, origins[0], List.of()));
      if (!storesTo.containsKey(slot)) {
        value.marks.add(IrNode.Mark.LIVE_TO_END);
      }
      frame.store(slot, value);
      storesTo.merge(slot, 1, Integer::sum);
      slot += type.getSize();
    }
    jump(code.getFirst(), origins[0]);
    while (!pending.isEmpty()) {
      fill(pending.remove());
    }
    graph.normalize();
    if (graph.nodes().stream().anyMatch(node -> node.inputs.contains(undefined))) {
      throw FrameState.malformed();
    }
    ConstructorFusion.fuse(graph);
    return graph;
  }

  private void survey() {
    MemberRef member = method.member();
    int line = 0;
    int ordinal = 0;
    for (AbstractInsnNode instruction : code) {
      int opcode = instruction.getOpcode();
      if (opcode == Opcodes.JSR || opcode == Opcodes.RET) {
        throw new Bailout("it uses jsr and ret");
      }
      if (instruction instanceof LineNumberNode number) {
        line = number.line;
      } else if (instruction instanceof VarInsnNode store && opcode >= Opcodes.ISTORE) {
        storesTo.merge(store.var, 1, Integer::sum);
      }
      jumpedTo.addAll(Jumps.targetsOf(instruction));
      int offset = opcode < 0 ? 0 : method.offset(ordinal++);
      origins[code.indexOf(instruction)] = new NodeOrigin(member, offset, line, null);
    }
    method.node.tryCatchBlocks.forEach(handler -> jumpedTo.add(handler.handler));
    if ((long) jumpedTo.size() * method.node.maxLocals > MAX_LOCALS_TIMES_TARGETS) {
      throw new Bailout("it has too many locals and branches");
    }
  }

  private void fill(Target target) {
    block = target.block();
    frame = target.phis().withStack(target.phis().stack);
    AbstractInsnNode instruction = target.start();
    if (instruction instanceof LabelNode label && target.equals(handlerBlocks.get(label))) {
      NodeOrigin origin = origins[code.indexOf(label)];
      frame.push(block.add(new IrNode(Op.CAUGHT, Sort.REFERENCE, null, origin, List.of())));
      jump(label, origin);
      return;
    }
    while (step(instruction, origins[code.indexOf(instruction)])) {
      instruction = following(instruction);
      if (instruction instanceof LabelNode label && jumpedTo.contains(label)) {
        jump(label, origins[code.indexOf(label)]);
        return;
      }
    }
  }

  private static AbstractInsnNode following(AbstractInsnNode instruction) {
    if (instruction.getNext() == null) {
      throw FrameState.malformed();
    }
    return instruction.getNext();
  }

  /** Returns whether the block goes on. */
  private boolean step(AbstractInsnNode instruction, NodeOrigin origin) {
    int opcode = instruction.getOpcode();
    IrNode constant = InstructionDecoder.constant(instruction);
    if (opcode <= Opcodes.NOP) {
      return true;
    } else if (constant != null) {
      frame.push(constant);
    } else if (instruction instanceof VarInsnNode local) {
      move(local);
    } else if (instruction instanceof IincInsnNode increment) {
      List<IrNode> terms = List.of(frame.load(increment.var), IrNode.of(increment.incr));
      frame.store(
          increment.var, block.add(new IrNode(Opcodes.IADD, Sort.INT, null, origin, terms)));
    } else if (opcode >= Opcodes.POP && opcode <= Opcodes.SWAP) {
      frame.shuffle(opcode);
    } else if (!Jumps.targetsOf(instruction).isEmpty()) {
      branch(instruction, origin);
      return false;
    } else if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      List<IrNode> result = frame.pop(opcode == Opcodes.RETURN ? 0 : 1);
      Type type = method.member().type();
      result.replaceAll(value -> Snippet.narrow(value, type, block, block.nodes.size(), origin));
      end(Opcodes.RETURN, null, origin, result);
      return false;
    } else {
      operate(instruction, origin);
    }
    return opcode != Opcodes.ATHROW;
  }

  private void move(VarInsnNode local) {
    if (local.getOpcode() < Opcodes.ISTORE) {
      frame.push(frame.load(local.var));
      return;
    }
    IrNode value = frame.pop();
    if (storesTo.getOrDefault(local.var, 0) == 1) {
      value.marks.add(IrNode.Mark.LIVE_TO_END);
    }
    frame.store(local.var, value);
  }

  private void operate(AbstractInsnNode instruction, NodeOrigin origin) {
    InstructionDecoder.Shape shape = InstructionDecoder.shape(instruction);
    List<IrNode> inputs = frame.pop(shape.arity());
    IrNode node =
        block.add(new IrNode(shape.opcode(), shape.sort(), shape.operand(), origin, inputs));
    if (node.canThrow()) {
      protect(node, code.indexOf(instruction));
    }
    if (node.sort != Sort.VOID) {
      frame.push(node);
    }
  }

  private void protect(IrNode node, int index) {
    for (TryCatchBlockNode handler : method.node.tryCatchBlocks) {
      if (code.indexOf(handler.start) <= index && index < code.indexOf(handler.end)) {
        if (++catches > MAX_CATCHES) {
          throw new Bailout("too many handlers guard its code");
        }
        FrameState emptied = frame.withStack(List.of());
        Target handlerBlock =
            handlerBlocks.computeIfAbsent(handler.handler, at -> open(at, emptied));
        node.catches.add(new ExceptionEdge(handler.type, enter(handlerBlock, emptied)));
        if (handler.type == null) {
          break;
        }
      }
    }
    if (!node.catches.isEmpty() && node.opcode != Opcodes.ATHROW) {
      Block next = new Block();
      block.jumpTo(next, node.origin);
      block = next;
    }
  }

  private void branch(AbstractInsnNode instruction, NodeOrigin origin) {
    int opcode = instruction.getOpcode();
    List<AbstractInsnNode> exits = new ArrayList<>(Jumps.targetsOf(instruction));
    if (instruction instanceof TableSwitchInsnNode table) {
      int[] keys = IntStream.rangeClosed(table.min, table.max).toArray();
      end(Opcodes.LOOKUPSWITCH, keys, origin, frame.pop(1));
    } else if (instruction instanceof LookupSwitchInsnNode lookup) {
      int[] keys = lookup.keys.stream().mapToInt(Integer::intValue).toArray();
      end(Opcodes.LOOKUPSWITCH, keys, origin, frame.pop(1));
    } else if (opcode == Opcodes.GOTO) {
      end(opcode, null, origin, List.of());
    } else {
      if (opcode <= Opcodes.IFLE) {
        frame.push(IrNode.of(0));
        opcode += Opcodes.IF_ICMPEQ - Opcodes.IFEQ;
      } else if (opcode >= Opcodes.IFNULL) {
        frame.push(IrNode.zero(Sort.REFERENCE));
        opcode += Opcodes.IF_ACMPEQ - Opcodes.IFNULL;
      }
      end(opcode, null, origin, frame.pop(2));
      exits.add(following(instruction));
    }
    exits.forEach(exit -> block.successors.add(edgeTo(exit)));
  }

  private void end(int opcode, @Nullable Object operand, NodeOrigin origin, List<IrNode> inputs) {
    block.add(new IrNode(opcode, Sort.VOID, operand, origin, inputs));
  }

  private void jump(AbstractInsnNode start, NodeOrigin origin) {
    block.jumpTo(edgeTo(start), origin);
  }

  private Block edgeTo(AbstractInsnNode start) {
    return enter(targets.computeIfAbsent(start, at -> open(at, frame)), frame);
  }

  private Target open(AbstractInsnNode start, FrameState like) {
    NodeOrigin origin = origins[code.indexOf(start)];
    Target target = new Target(new Block(), new FrameState(like.locals.length), start);
    for (int slot = 0; slot < like.locals.length; slot++) {
      IrNode value = like.locals[slot];
      target.phis().locals[slot] = value == null ? null : target.block().addPhi(value.sort, origin);
    }
    like.stack.forEach(value -> target.phis().push(target.block().addPhi(value.sort, origin)));
    pending.add(target);
    return target;
  }

  private Block enter(Target target, FrameState state) {
    FrameState phis = target.phis();
    if (phis.stack.size() != state.stack.size()) {
      throw FrameState.malformed();
    }
    for (int slot = 0; slot < phis.locals.length; slot++) {
      if (phis.locals[slot] != null) {
        feed(requireNonNull(phis.locals[slot]), state.locals[slot]);
      }
    }
    for (int i = 0; i < phis.stack.size(); i++) {
      feed(phis.stack.get(i), state.stack.get(i));
    }
    return target.block();
  }

  private void feed(IrNode phi, @Nullable IrNode value) {
    phi.addInput(block, value != null && value.sort == phi.sort ? value : undefined);
  }
}
