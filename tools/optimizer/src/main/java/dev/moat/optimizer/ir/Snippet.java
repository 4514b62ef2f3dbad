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
 * Code to put in the place of a node, or before it. Each path ends in {@link #give} or {@link
 * #fail}. Whatever the snippet throws goes to the handlers of that node.
 */
public final class Snippet {
  private final Node place;
  private final Origin origin;
  private final Block first = new Block();
  private final List<Block> blocks = new ArrayList<>(List.of(first));
  private final Map<Block, Node> results = new LinkedHashMap<>();
  private final Set<Node> contents = new HashSet<>();
  private Block current = first;

  public Snippet(Node place) {
    this.place = place;
    this.origin = place.origin.made();
  }

  public Node add(int opcode, Sort sort, @Nullable Object operand, Node... inputs) {
    return add(opcode, sort, operand, List.of(inputs));
  }

  public Node add(int opcode, Sort sort, @Nullable Object operand, List<Node> inputs) {
    return current.add(new Node(opcode, sort, operand, origin, inputs));
  }

  /** Does what the node at the snippet's place does, to some inputs. */
  public Node repeat(List<Node> inputs) {
    Node twin = new Node(place.opcode, place.sort, place.operand, place.origin, inputs);
    twin.marks.addAll(place.marks);
    return current.add(twin);
  }

  public Node call(int opcode, Member method, List<Node> arguments) {
    return add(opcode, Sort.of(method.type()), method, arguments);
  }

  public Node callStatic(String owner, String name, String descriptor, Node... arguments) {
    return call(Opcodes.INVOKESTATIC, new Member(owner, name, descriptor), List.of(arguments));
  }

  public Node callVirtual(String owner, String name, String descriptor, List<Node> arguments) {
    return call(Opcodes.INVOKEVIRTUAL, new Member(owner, name, descriptor), arguments);
  }

  /** Throws if a value is null. Returns the value. */
  public Node checkNotNull(Node value) {
    add(Op.NULL_CHECK, Sort.VOID, null, value);
    return value;
  }

  public Node cast(Node value, String type) {
    return type.equals("java/lang/Object")
        ? value
        : add(Opcodes.CHECKCAST, Sort.REFERENCE, type, value);
  }

  /** Reads one of the {@link Kind#fields} of an object. */
  public Node load(Node object, Kind kind, Member field) {
    Sort sort = Sort.of(field.type());
    return kind instanceof Kind.Array
        ? add(field.type().getOpcode(Opcodes.IALOAD), sort, null, object, indexOf(kind, field))
        : add(Opcodes.GETFIELD, sort, field, object);
  }

  /** Writes one of the {@link Kind#fields} of an object. */
  public Node store(Node object, Kind kind, Member field, Node value) {
    int arrayStore = field.type().getOpcode(Opcodes.IASTORE);
    return kind instanceof Kind.Array
        ? add(arrayStore, Sort.VOID, null, object, indexOf(kind, field), value)
        : add(Opcodes.PUTFIELD, Sort.VOID, field, object, value);
  }

  private static Node indexOf(Kind kind, Member field) {
    return Node.of(kind.fields().indexOf(field));
  }

  /** Goes on where a comparison holds, and returns the block for {@link #resume} where not. */
  public Block when(int comparison, Node left, Node right) {
    add(comparison, Sort.VOID, null, left, right);
    Block holds = new Block();
    Block otherwise = new Block();
    current.successors.addAll(List.of(holds, otherwise));
    blocks.addAll(List.of(holds, otherwise));
    current = holds;
    return otherwise;
  }

  /** As {@link #when}, for a value being a virtual object of some kind. */
  public Block whenKind(Node value, Kind kind) {
    return when(Opcodes.IF_ICMPNE, add(Op.IS_KIND, Sort.INT, kind, value), Node.of(0));
  }

  /** Leaves the path for now, and returns the block for {@link #resume} or {@link #join}. */
  public Block pause() {
    return current;
  }

  public void resume(Block block) {
    current = block;
  }

  /** Goes on where some paths meet. */
  public void join(List<Block> paths) {
    current = new Block();
    blocks.add(current);
    paths.forEach(path -> path.jumpTo(current, origin));
  }

  /** The value of the last node, or else a fallback where that throws an exception of a type. */
  public Node orOn(String exception, Node fallback) {
    Node value = current.last();
    Block normal = new Block();
    Block landing = new Block();
    value.catches.add(new Catch(exception, landing));
    current.jumpTo(normal, origin);
    landing.add(new Node(Op.CAUGHT, Sort.REFERENCE, null, origin, List.of()));
    blocks.addAll(List.of(normal, landing));
    join(List.of(normal, landing));
    Node either = current.addPhi(value.sort, origin);
    either.addInput(normal, value);
    either.addInput(landing, fallback);
    return either;
  }

  /** Ends the path with a result, which is ignored where none is wanted. */
  public void give(Node value) {
    results.put(current, value);
  }

  /** Ends a path whose last node has thrown. */
  public void fail() {
    add(Opcodes.ATHROW, Sort.VOID, null, Node.zero(Sort.REFERENCE));
  }

  /** Ends the path with a copy of a method's body, and gives what that returns. */
  public void inline(Graph callee, List<Node> arguments) {
    Graph body = callee.inlinedAt(place.origin);
    for (Node parameter : body.parameters()) {
      parameter.replaceWith(arguments.get(parameter.operand(Parameter.class).index()));
    }
    current.jumpTo(body.entry, origin);
    blocks.addAll(body.blocks());
    for (Block block : body.blocks()) {
      block.nodes.forEach(node -> node.marks.remove(Node.Mark.HELD));
      Node last = block.last();
      if (last.opcode == Opcodes.RETURN) {
        last.remove();
        results.put(block, last.inputs.isEmpty() ? Node.zero(Sort.VOID) : last.input(0));
      }
    }
  }

  /** Cuts an {@code int} down as a store into a field of some type does. */
  public static Node narrow(Node value, Type type, Block block, int position, Origin origin) {
    int opcode =
        switch (type.getSort()) {
          case Type.BOOLEAN -> Opcodes.IAND;
          case Type.BYTE -> Opcodes.I2B;
          case Type.CHAR -> Opcodes.I2C;
          case Type.SHORT -> Opcodes.I2S;
          default -> Opcodes.NOP;
        };
    List<Node> inputs = opcode == Opcodes.IAND ? List.of(value, Node.of(1)) : List.of(value);
    return opcode == Opcodes.NOP
        ? value
        : block.insert(position, new Node(opcode, Sort.INT, null, origin, inputs));
  }

  /** Takes the place of the node, and returns the value that stands for it. */
  public Node replace() {
    Node result = insert(place.sort);
    place.replaceWith(result);
    return result;
  }

  /** Goes in before the node, and returns the result: a phi in the node's block. */
  public Node insert(Sort sort) {
    blocks.forEach(block -> contents.addAll(block.nodes));
    Block head = place.block();
    Block tail = head.split(head.nodes.indexOf(place));
    head.jumpTo(first, origin);
    Node result = sort == Sort.VOID ? Node.zero(sort) : tail.addPhi(sort, origin);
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
  public boolean contains(Node node) {
    return contents.contains(node);
  }

  private void protect(Block start, Block tail) {
    Block block = start;
    for (Node node : List.copyOf(start.nodes)) {
      if (!node.canThrow() || node.catches.stream().anyMatch(edge -> edge.type() == null)) {
        continue;
      }
      Block thrower = block;
      if (node.catches.isEmpty() && node.opcode != Opcodes.ATHROW) {
        block = thrower.split(thrower.nodes.indexOf(node) + 1);
        thrower.jumpTo(block, node.origin);
      }
      node.catches.addAll(place.catches);
      place.catches.forEach(edge -> edge.landing().copyEdge(tail, thrower));
    }
  }
}
