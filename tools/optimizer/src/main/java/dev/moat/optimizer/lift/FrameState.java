package dev.moat.optimizer.lift;

import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.IrNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** The values in the locals and on the operand stack at one instruction. */
final class FrameState {
  final @Nullable IrNode[] locals;
  final List<IrNode> stack = new ArrayList<>();

  FrameState(int size) {
    locals = new IrNode[size];
  }

  FrameState withStack(List<IrNode> values) {
    FrameState copy = new FrameState(locals.length);
    System.arraycopy(locals, 0, copy.locals, 0, locals.length);
    copy.stack.addAll(values);
    return copy;
  }

  IrNode load(int slot) {
    IrNode value = slot < locals.length ? locals[slot] : null;
    if (value == null) {
      throw malformed();
    }
    return value;
  }

  void store(int slot, IrNode value) {
    if (slot + value.sort.size() > locals.length) {
      throw malformed();
    }
    locals[slot] = value;
  }

  void push(IrNode value) {
    stack.add(value);
  }

  IrNode pop() {
    return pop(1).get(0);
  }

  /** The topmost values, the deepest first. */
  List<IrNode> pop(int count) {
    if (count > stack.size()) {
      throw malformed();
    }
    List<IrNode> top = stack.subList(stack.size() - count, stack.size());
    List<IrNode> values = new ArrayList<>(top);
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
    List<IrNode> top = popWords(words);
    List<IrNode> below = popWords(depth);
    stack.addAll(top);
    stack.addAll(below);
    stack.addAll(top);
  }

  private List<IrNode> popWords(int words) {
    List<IrNode> values = new ArrayList<>();
    int left = words;
    while (left > 0) {
      values.add(0, pop());
      left -= values.get(0).sort.size();
    }
    return values;
  }

  static Bailout malformed() {
    return new Bailout("its bytecode would not pass the verifier");
  }
}
