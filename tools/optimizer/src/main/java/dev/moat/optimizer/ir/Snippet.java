package dev.moat.optimizer.ir;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Code to put in the place of a node, or before it. Each path ends in {@link #endWith} or {@link
 * #fail}. Whatever the snippet throws goes to the handlers of that node.
 */
public final class Snippet {
  private final IrNode place;
  private final NodeOrigin origin;
  private final Block first = new Block();
  private final List<Block> blocks = new ArrayList<>(List.of(first));
  private final Map<Block, IrNode> results = new LinkedHashMap<>();
  private final Set<IrNode> contents = new HashSet<>();
  private Block current = first;

  public Snippet(IrNode place) {
    this.place = place;
    this.origin = place.origin.made();
  }

  public IrNode add(int opcode, Sort sort, @Nullable Object operand, IrNode... inputs) {
    return add(opcode, sort, operand, List.of(inputs));
  }

  public IrNode add(int opcode, Sort sort, @Nullable Object operand, List<IrNode> inputs) {
    return current.add(new IrNode(opcode, sort, operand, origin, inputs));
  }

  /** Adds a copy of the node that is being replaced, with other inputs. */
  public IrNode repeat(List<IrNode> inputs) {
    IrNode copied = new IrNode(place.opcode, place.sort, place.operand, place.origin, inputs);
    copied.marks.addAll(place.marks);
    return current.add(copied);
  }

  public IrNode call(int opcode, MemberRef method, List<IrNode> arguments) {
    return add(opcode, Sort.of(method.type()), method, arguments);
  }

  public IrNode callStatic(String owner, String name, String descriptor, IrNode... arguments) {
    return call(Opcodes.INVOKESTATIC, new MemberRef(owner, name, descriptor), List.of(arguments));
  }

  public IrNode callVirtual(String owner, String name, String descriptor, List<IrNode> arguments) {
    return call(Opcodes.INVOKEVIRTUAL, new MemberRef(owner, name, descriptor), arguments);
  }

  /** Throws if a value is null. Returns the value. */
  public IrNode checkNotNull(IrNode value) {
    add(Op.NULL_CHECK, Sort.VOID, null, value);
    return value;
  }

  public IrNode cast(IrNode value, String type) {
    return type.equals("java/lang/Object")
        ? value
        : add(Opcodes.CHECKCAST, Sort.REFERENCE, type, value);
  }

  /** Reads one of the {@link VirtualKind#fields} of an object. */
  public IrNode load(IrNode object, VirtualKind kind, MemberRef field) {
    Sort sort = Sort.of(field.type());
    return kind instanceof VirtualKind.Array
        ? add(field.type().getOpcode(Opcodes.IALOAD), sort, null, object, indexOf(kind, field))
        : add(Opcodes.GETFIELD, sort, field, object);
  }

  /** Writes one of the {@link VirtualKind#fields} of an object. */
  public IrNode store(IrNode object, VirtualKind kind, MemberRef field, IrNode value) {
    int arrayStore = field.type().getOpcode(Opcodes.IASTORE);
    return kind instanceof VirtualKind.Array
        ? add(arrayStore, Sort.VOID, null, object, indexOf(kind, field), value)
        : add(Opcodes.PUTFIELD, Sort.VOID, field, object, value);
  }

  private static IrNode indexOf(VirtualKind kind, MemberRef field) {
    return IrNode.of(kind.fields().indexOf(field));
  }

  /** Branches on a comparison: continues in the true block, and returns the false one. */
  public Block when(int comparison, IrNode left, IrNode right) {
    add(comparison, Sort.VOID, null, left, right);
    Block holds = new Block();
    Block otherwise = new Block();
    current.successors.addAll(List.of(holds, otherwise));
    blocks.addAll(List.of(holds, otherwise));
    current = holds;
    return otherwise;
  }

  /** As {@link #when}, for a value being a virtual object of some kind. */
  public Block whenKind(IrNode value, VirtualKind kind) {
    return when(Opcodes.IF_ICMPNE, add(Op.IS_KIND, Sort.INT, kind, value), IrNode.of(0));
  }

  /** Leaves the path for now, and returns the block for {@link #resume} or {@link #join}. */
  public Block pause() {
    return current;
  }

  public void resume(Block block) {
    current = block;
  }

  /** Continues in a new block that some paths jump to. */
  public void join(List<Block> paths) {
    current = new Block();
    blocks.add(current);
    paths.forEach(path -> path.jumpTo(current, origin));
  }

  /** The value of the last node, or else a fallback where that throws an exception of a type. */
  public IrNode catching(String exception, IrNode fallback) {
    IrNode value = current.last();
    Block normal = new Block();
    Block handlerBlock = new Block();
    value.catches.add(new ExceptionEdge(exception, handlerBlock));
    current.jumpTo(normal, origin);
    handlerBlock.add(new IrNode(Op.CAUGHT, Sort.REFERENCE, null, origin, List.of()));
    blocks.addAll(List.of(normal, handlerBlock));
    join(List.of(normal, handlerBlock));
    IrNode either = current.addPhi(value.sort, origin);
    either.addInput(normal, value);
    either.addInput(handlerBlock, fallback);
    return either;
  }

  /** Ends the path with a result, which is ignored where none is wanted. */
  public void endWith(IrNode value) {
    results.put(current, value);
  }

  /** Ends a path whose last node has thrown. */
  public void fail() {
    add(Opcodes.ATHROW, Sort.VOID, null, IrNode.zero(Sort.REFERENCE));
  }

  /** Ends the path with a copy of a method's body, whose return value is the result. */
  public void inline(Graph callee, List<IrNode> arguments) {
    Graph body = callee.inlinedAt(place.origin);
    for (IrNode parameter : body.parameters()) {
      parameter.replaceWith(arguments.get(parameter.operand(Parameter.class).index()));
    }
    current.jumpTo(body.entry, origin);
    blocks.addAll(body.blocks());
    for (Block block : body.blocks()) {
      block.nodes.forEach(node -> node.marks.remove(IrNode.Mark.LIVE_TO_END));
      IrNode last = block.last();
      if (last.opcode == Opcodes.RETURN) {
        last.remove();
        results.put(block, last.inputs.isEmpty() ? IrNode.zero(Sort.VOID) : last.input(0));
      }
    }
  }

  /** Narrows an {@code int} as a store into a field of some type does. */
  public static IrNode narrow(
      IrNode value, Type type, Block block, int position, NodeOrigin origin) {
    int opcode =
        switch (type.getSort()) {
          case Type.BOOLEAN -> Opcodes.IAND;
          case Type.BYTE -> Opcodes.I2B;
          case Type.CHAR -> Opcodes.I2C;
          case Type.SHORT -> Opcodes.I2S;
          default -> Opcodes.NOP;
        };
    List<IrNode> inputs = opcode == Opcodes.IAND ? List.of(value, IrNode.of(1)) : List.of(value);
    return opcode == Opcodes.NOP
        ? value
        : block.insert(position, new IrNode(opcode, Sort.INT, null, origin, inputs));
  }

  /** Takes the place of the node, and returns the value that stands for it. */
  public IrNode replace() {
    IrNode result = insert(place.sort);
    place.replaceWith(result);
    return result;
  }

  /** Inserts the code before the node, and returns the result: a phi in the node's block. */
  public IrNode insert(Sort sort) {
    blocks.forEach(block -> contents.addAll(block.nodes));
    Block head = place.block();
    Block tail = head.split(head.nodes.indexOf(place));
    head.jumpTo(first, origin);
    IrNode result = sort == Sort.VOID ? IrNode.zero(sort) : tail.addPhi(sort, origin);
    results.forEach(
        (block, value) -> {
          block.jumpTo(tail, origin);
          if (sort != Sort.VOID) {
            result.addInput(block, value);
          }
        });
    if (!place.catches.isEmpty()) {
      blocks.forEach(block -> protect(block, tail));
    }
    return result;
  }

  /** Whether a node came into the graph with this snippet. */
  public boolean contains(IrNode node) {
    return contents.contains(node);
  }

  private void protect(Block start, Block tail) {
    Block block = start;
    for (IrNode node : List.copyOf(start.nodes)) {
      if (!node.canThrow() || node.catches.stream().anyMatch(edge -> edge.type() == null)) {
        continue;
      }
      Block thrower = block;
      if (node.catches.isEmpty() && node.opcode != Opcodes.ATHROW) {
        block = thrower.split(thrower.nodes.indexOf(node) + 1);
        thrower.jumpTo(block, node.origin);
      }
      node.catches.addAll(place.catches);
      place.catches.forEach(edge -> edge.handlerBlock().copyEdge(tail, thrower));
    }
  }
}
