package dev.moat.tests.local;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.Counting;
import dev.moat.bytecode.Jumps;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntBinaryOperator;
import java.util.function.ToIntFunction;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Executes the bytecode of a {@link CountedPrograms} class and replays a counting plan on that
 * trace. A frame releases its counts on an object as soon as no slot points to it, and those on its
 * parameters as it ends.
 */
final class CountingMachine {
  private final ClassFile file;
  private final Plan plan;
  final CountedHeap heap = new CountedHeap();

  /** What to do, and where the objects of a site without a count are freed. */
  interface Plan {
    Counting.Action action(MethodRef method, int offset, Counting.Subject subject, String argument);

    List<Integer> ends(MethodRef method, int site);
  }

  /** A value, and the count that comes with it, if any. */
  private record Handed(Object value, CountedHeap.Cell count) {}

  CountingMachine(ClassFile file, Plan plan) {
    this.file = file;
    this.plan = plan;
  }

  int main() {
    return (Integer) new Call(new MethodRef(file.name(), "main", "()I"), List.of()).run().value();
  }

  private final class Call {
    private final Code code;
    private final List<Handed> arguments;
    private final Object[] locals;
    private final List<Object> stack = new ArrayList<>();
    private final List<CountedHeap.Cell> counts = new ArrayList<>();
    private final Map<CountedHeap.Cell, List<Integer>> inSlots = new LinkedHashMap<>();
    private int at;

    Call(MethodRef method, List<Handed> arguments) {
      this.code = file.code(method);
      this.arguments = arguments;
      this.locals =
          Arrays.copyOf(arguments.stream().map(Handed::value).toArray(), code.node().maxLocals);
    }

    Handed run() {
      ToIntFunction<LabelNode> ordinals = Jumps.ordinalsIn(code.node());
      while (true) {
        AbstractInsnNode instruction = code.instruction(at);
        int opcode = instruction.getOpcode();
        if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
          return exit(
              opcode == Opcodes.RETURN
                  ? new Handed(null, null)
                  : hand(pop(), Counting.Subject.RESULT, null));
        }
        freeSlots();
        if (instruction instanceof JumpInsnNode jump) {
          at = jumps(opcode) ? ordinals.applyAsInt(jump.label) : at + 1;
        } else {
          execute(instruction, opcode);
          at++;
        }
        for (CountedHeap.Cell cell : List.copyOf(counts)) {
          if (!stack.contains(cell) && !Arrays.asList(locals).contains(cell)) {
            counts.remove(cell);
            heap.release(cell);
          }
        }
      }
    }

    private Handed exit(Handed result) {
      freeSlots();
      assertEquals(Map.of(), inSlots, "a lifetime has no end");
      counts.forEach(heap::release);
      arguments.stream().map(Handed::count).filter(Objects::nonNull).forEach(heap::release);
      return result;
    }

    private void freeSlots() {
      for (CountedHeap.Cell cell : List.copyOf(inSlots.keySet())) {
        if (inSlots.get(cell).contains(code.offset(at))) {
          inSlots.remove(cell);
          heap.free(cell);
        }
      }
    }

    private boolean jumps(int opcode) {
      return switch (opcode) {
        case Opcodes.GOTO -> true;
        case Opcodes.IFNULL -> pop() == null;
        case Opcodes.IFNE -> number() != 0;
        case Opcodes.IF_ICMPGE -> Math.subtractExact(number(), number()) <= 0;
        default -> throw new AssertionError("opcode " + opcode);
      };
    }

    private void execute(AbstractInsnNode instruction, int opcode) {
      switch (opcode) {
        case Opcodes.ACONST_NULL -> stack.add(null);
        case Opcodes.BIPUSH -> stack.add(((IntInsnNode) instruction).operand);
        case Opcodes.ILOAD, Opcodes.ALOAD ->
            stack.add(CountedHeap.use(locals[((VarInsnNode) instruction).var]));
        case Opcodes.ISTORE, Opcodes.ASTORE -> locals[((VarInsnNode) instruction).var] = pop();
        case Opcodes.IINC ->
            locals[((IincInsnNode) instruction).var] =
                (Integer) locals[((IincInsnNode) instruction).var] + 1;
        case Opcodes.IADD -> combine(Integer::sum);
        case Opcodes.IMUL -> combine((a, b) -> a * b);
        case Opcodes.IAND -> combine((a, b) -> a & b);
        case Opcodes.POP -> pop();
        case Opcodes.DUP -> stack.add(stack.get(stack.size() - 1));
        case Opcodes.NEW, Opcodes.ANEWARRAY -> allocate(opcode);
        case Opcodes.GETSTATIC, Opcodes.GETFIELD, Opcodes.AALOAD -> load(instruction);
        case Opcodes.PUTSTATIC, Opcodes.PUTFIELD, Opcodes.AASTORE -> store(instruction);
        case Opcodes.INVOKESTATIC, Opcodes.INVOKESPECIAL -> invoke((MethodInsnNode) instruction);
        default -> stack.add(List.of(0, 1, 2, 3, 4, 5).get(opcode - Opcodes.ICONST_0));
      }
    }

    private void allocate(int opcode) {
      if (opcode == Opcodes.ANEWARRAY) {
        pop();
      }
      CountedHeap.Cell cell =
          heap.allocate(action(Counting.Subject.OBJECT, null) != Counting.Action.NONE);
      if (cell.counted) {
        counts.add(cell);
      } else {
        inSlots.put(cell, plan.ends(code.method(), code.offset(at)));
      }
      stack.add(cell);
    }

    private void load(AbstractInsnNode instruction) {
      Object key = instruction instanceof FieldInsnNode field ? field.name : pop();
      Object initial =
          instruction instanceof FieldInsnNode field && field.desc.equals("I") ? 0 : null;
      receive(
          hand(
              CountedHeap.use(holder(instruction).fields.getOrDefault(key, initial)),
              Counting.Subject.LOAD,
              null));
    }

    private void store(AbstractInsnNode instruction) {
      Handed stored = hand(pop(), Counting.Subject.STORE, null);
      Object key = instruction instanceof FieldInsnNode field ? field.name : pop();
      heap.store(holder(instruction), key, stored.value(), stored.count());
    }

    private CountedHeap.Cell holder(AbstractInsnNode instruction) {
      boolean shared =
          instruction.getOpcode() == Opcodes.GETSTATIC
              || instruction.getOpcode() == Opcodes.PUTSTATIC;
      return shared ? heap.statics : (CountedHeap.Cell) pop();
    }

    private void invoke(MethodInsnNode call) {
      boolean hasReceiver = call.getOpcode() == Opcodes.INVOKESPECIAL;
      List<Handed> passed = new ArrayList<>();
      for (int position = Type.getArgumentCount(call.desc) - (hasReceiver ? 0 : 1);
          position >= 0;
          position--) {
        passed.add(
            0, hand(pop(), Counting.Subject.ARGUMENT, Member.parameterName(hasReceiver, position)));
      }
      if (!call.owner.equals(file.name())) {
        passed.stream().map(Handed::count).filter(Objects::nonNull).forEach(heap::release);
        return;
      }
      Handed result = new Call(new MethodRef(call.owner, call.name, call.desc), passed).run();
      if (!call.desc.endsWith("V")) {
        receive(result);
      }
    }

    private Handed hand(Object value, Counting.Subject subject, String argument) {
      if (!(value instanceof CountedHeap.Cell cell)
          || action(subject, argument) == Counting.Action.NONE) {
        return new Handed(value, null);
      }
      if (action(subject, argument) != Counting.Action.TRANSFER) {
        heap.retain(cell);
      } else {
        assertTrue(counts.remove(cell), "the frame has no count to transfer");
      }
      return new Handed(cell, cell);
    }

    private void receive(Handed handed) {
      stack.add(handed.value());
      if (handed.count() != null) {
        counts.add(handed.count());
      }
    }

    private Counting.Action action(Counting.Subject subject, String argument) {
      return plan.action(code.method(), code.offset(at), subject, argument);
    }

    private Object pop() {
      return CountedHeap.use(stack.remove(stack.size() - 1));
    }

    private void combine(IntBinaryOperator operator) {
      stack.add(operator.applyAsInt(number(), number()));
    }

    private int number() {
      return (Integer) pop();
    }
  }
}
