package dev.moat.verifier.weave;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.Interpreter;

/**
 * The control flow of a method, and what its locals and stack hold before each instruction. It is
 * valid until the method is edited.
 */
final class MethodFrames {
  /** The receiver of a constructor, before it has called another. */
  static final BasicValue BLANK_THIS = new BasicValue(Type.getObjectType("this"));

  final MethodNode method;
  final List<BitSet> successors = new ArrayList<>();
  final List<BitSet> handlers = new ArrayList<>();

  private final Frame<BasicValue>[] frames;

  MethodFrames(String owner, MethodNode method) throws Unsupported {
    this.method = method;
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction.getOpcode() == Opcodes.JSR) {
        throw new Unsupported("it uses jsr");
      }
      successors.add(new BitSet());
      handlers.add(new BitSet());
    }
    try {
      frames = new Edges().analyze(owner, method);
    } catch (AnalyzerException e) {
      throw new Unsupported("its bytecode is invalid");
    }
  }

  /** The first instruction from a node on that is not a label, a line or a frame. */
  static AbstractInsnNode real(AbstractInsnNode from) {
    AbstractInsnNode node = from;
    while (node.getOpcode() < 0 && node.getNext() != null) {
      node = node.getNext();
    }
    return node;
  }

  /** Null for dead code. */
  @Nullable Frame<BasicValue> before(AbstractInsnNode instruction) {
    return frames[method.instructions.indexOf(instruction)];
  }

  /** What a {@code new} leaves, until its constructor has run. */
  BasicValue blank(AbstractInsnNode allocation) {
    return new BasicValue(Type.getObjectType("new" + method.instructions.indexOf(allocation)));
  }

  /** The calls of a constructor on a blank object. */
  List<AbstractInsnNode> constructorCalls(BasicValue blank) {
    return Arrays.stream(method.instructions.toArray())
        .filter(
            instruction -> {
              Frame<BasicValue> frame = before(instruction);
              return frame != null
                  && isConstructorCall(instruction)
                  && frame.getStack(receiverIndex(frame, instruction)).equals(blank);
            })
        .toList();
  }

  /** Where on the stack the receiver of a call lies. */
  static int receiverIndex(Frame<BasicValue> frame, AbstractInsnNode call) {
    return frame.getStackSize() - 1 - Type.getArgumentCount(((MethodInsnNode) call).desc);
  }

  private static boolean isConstructorCall(AbstractInsnNode instruction) {
    return instruction instanceof MethodInsnNode call && call.name.equals("<init>");
  }

  /** Tells blank objects apart by the instruction that made them. */
  private final class Blanks extends BasicInterpreter {
    Blanks() {
      super(Opcodes.ASM9);
    }

    @Override
    public BasicValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
      return local == 0 && method.name.equals("<init>") ? BLANK_THIS : newValue(type);
    }

    @Override
    public BasicValue newOperation(AbstractInsnNode instruction) throws AnalyzerException {
      return instruction.getOpcode() == Opcodes.NEW
          ? blank(instruction)
          : super.newOperation(instruction);
    }
  }

  /** Turns every copy of a blank object into a plain reference when its constructor is called. */
  private static final class Initialising extends Frame<BasicValue> {
    Initialising(int locals, int stack) {
      super(locals, stack);
    }

    Initialising(Frame<? extends BasicValue> frame) {
      super(frame);
    }

    @Override
    public void execute(AbstractInsnNode instruction, Interpreter<BasicValue> interpreter)
        throws AnalyzerException {
      BasicValue blank =
          isConstructorCall(instruction) ? getStack(receiverIndex(this, instruction)) : null;
      super.execute(instruction, interpreter);
      for (int i = 0; blank != null && i < getLocals(); i++) {
        if (getLocal(i).equals(blank)) {
          setLocal(i, BasicValue.REFERENCE_VALUE);
        }
      }
      for (int i = 0; blank != null && i < getStackSize(); i++) {
        if (getStack(i).equals(blank)) {
          setStack(i, BasicValue.REFERENCE_VALUE);
        }
      }
    }
  }

  private final class Edges extends Analyzer<BasicValue> {
    Edges() {
      super(new Blanks());
    }

    @Override
    protected Frame<BasicValue> newFrame(int locals, int stack) {
      return new Initialising(locals, stack);
    }

    @Override
    protected Frame<BasicValue> newFrame(Frame<? extends BasicValue> frame) {
      return new Initialising(frame);
    }

    @Override
    protected void newControlFlowEdge(int from, int to) {
      successors.get(from).set(to);
    }

    @Override
    protected boolean newControlFlowExceptionEdge(int from, int handler) {
      handlers.get(from).set(handler);
      return true;
    }
  }
}
