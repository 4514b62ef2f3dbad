package dev.moat.optimizer.lift;

import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Refusal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The values in the locals and on the operand stack at one instruction. */
final class Frame {
  final @Nullable Node[] locals;
  final List<Node> stack = new ArrayList<>();

  Frame(int size) {
    locals = new Node[size];
  }

  Frame withStack(List<Node> values) {
    Frame copy = new Frame(locals.length);
    System.arraycopy(locals, 0, copy.locals, 0, locals.length);
    copy.stack.addAll(values);
    return copy;
  }

  Node load(int slot) {
    Node value = slot < locals.length ? locals[slot] : null;
    if (value == null) {
      throw malformed();
    }
    return value;
  }

  void store(int slot, Node value) {
    if (slot + value.sort.size() > locals.length) {
      throw malformed();
    }
    locals[slot] = value;
  }

  void push(Node value) {
    stack.add(value);
  }

  Node pop() {
    return pop(1).get(0);
  }

  /** The topmost values, the deepest first. */
  List<Node> pop(int count) {
    if (count > stack.size()) {
      throw malformed();
    }
    List<Node> top = stack.subList(stack.size() - count, stack.size());
    List<Node> values = new ArrayList<>(top);
    top.clear();
    return values;
  }

  /** Runs one of the instructions from {@code POP} to {@code SWAP}. */
  void shuffle(int opcode) {
    switch (opcode) {
      case Opcodes.POP -> popWords(1);
      case Opcodes.POP2 -> popWords(2);
      case Opcodes.DUP, Opcodes.DUP_X1, Opcodes.DUP_X2 -> duplicate(1, opcode - Opcodes.DUP);
      case Opcodes.SWAP -> {
        duplicate(1, 1);
        pop();
      }
      default -> duplicate(2, opcode - Opcodes.DUP2);
    }
  }

  private void duplicate(int words, int depth) {
    List<Node> top = popWords(words);
    List<Node> below = popWords(depth);
    stack.addAll(top);
    stack.addAll(below);
    stack.addAll(top);
  }

  private List<Node> popWords(int words) {
    List<Node> values = new ArrayList<>();
    int left = words;
    while (left > 0) {
      values.add(0, pop());
      left -= values.get(0).sort.size();
    }
    return values;
  }

  static Refusal malformed() {
    return new Refusal("its bytecode would not pass the verifier");
  }
}
