package dev.moat.verifier.weave;

import dev.moat.verifier.probe.MethodProbe;
import dev.moat.verifier.weave.InsertedCode.Hook;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * The code around a method's own. New locals follow the old ones: the token, a copy of each
 * reference argument, and the outcome. Every way out clears the old locals, so that only the
 * arguments and the outcome keep objects alive.
 *
 * <p>Stack map frames are extended and never computed, since computing them loads classes.
 */
final class Envelope {
  private static final String OBJECT = "java/lang/Object";

  /** A reference argument: its position for the hooks, its local, and the local of its copy. */
  private record Argument(int position, int local, int copy) {}

  final int token;

  private final MethodNode method;
  private final MethodFrames flow;
  private final boolean hasFrames;
  private final List<Argument> arguments = new ArrayList<>();
  private final int outcome;

  /** No handler may cover a constructor until this call has initialised its receiver. */
  private final @Nullable AbstractInsnNode superCall;

  Envelope(MethodFrames flow, boolean hasFrames) throws Unsupported {
    this.method = flow.method;
    this.flow = flow;
    this.hasFrames = hasFrames;
    this.token = method.maxLocals;
    this.superCall = method.name.equals("<init>") ? findSuperCall() : null;
    int local = 0;
    if ((method.access & Opcodes.ACC_STATIC) == 0) {
      addArgument(MethodProbe.RECEIVER, local++);
    }
    Type[] types = Type.getArgumentTypes(method.desc);
    for (int i = 0; i < types.length; i++) {
      if (types[i].getSort() >= Type.ARRAY) {
        addArgument(i + 1, local);
      }
      local += types[i].getSize();
    }
    this.outcome = token + 1 + arguments.size();
  }

  /** Whether the agent hears of an exception that an instruction throws. */
  boolean covers(AbstractInsnNode instruction) {
    return superCall == null
        || method.instructions.indexOf(instruction) > method.instructions.indexOf(superCall);
  }

  /** Applies the edits, together with its own. */
  void wrap(int number, Insertions edits) {
    LabelNode start = new LabelNode();
    LabelNode exit = new LabelNode();
    LabelNode failure = new LabelNode();
    InsertedCode entry = entry(number);
    if (superCall == null) {
      entry.add(start);
    } else {
      edits.after(superCall).load(0).store(arguments.get(0).copy()).add(start);
    }
    boolean returns = false;
    for (AbstractInsnNode instruction : method.instructions) {
      Frame<BasicValue> frame = flow.before(instruction);
      if (instruction instanceof FrameNode stackMap) {
        stackMap.local = extended(stackMap.local);
      } else if (frame != null && isReturn(instruction)) {
        divert(frame, exit, edits.insteadOf(instruction));
        returns = true;
      }
    }
    edits.applyTo(method.instructions);
    method.instructions.insert(entry.instructions);
    method.instructions.add(failure(failure).instructions);
    if (returns) {
      method.instructions.add(exit(exit).instructions);
    }
    method.tryCatchBlocks.add(new TryCatchBlockNode(start, failure, failure, null));
    method.maxLocals = outcome + 2;
  }

  private void addArgument(int position, int local) {
    arguments.add(new Argument(position, local, token + 1 + arguments.size()));
  }

  /** Accepts only the usual shape, in which the receiver is blank exactly up to one call. */
  private AbstractInsnNode findSuperCall() throws Unsupported {
    List<AbstractInsnNode> calls = flow.constructorCalls(MethodFrames.BLANK_THIS);
    boolean usual = calls.size() == 1;
    boolean blank = true;
    for (AbstractInsnNode instruction : method.instructions) {
      Frame<BasicValue> frame = flow.before(instruction);
      usual &= frame == null || frame.getLocal(0).equals(MethodFrames.BLANK_THIS) == blank;
      blank &= !calls.contains(instruction);
    }
    if (!usual) {
      throw new Unsupported("it does not call exactly one other constructor");
    }
    return calls.get(0);
  }

  private InsertedCode entry(int number) {
    InsertedCode code = new InsertedCode().push(number).call(Hook.ENTER).store(token);
    for (Argument argument : arguments) {
      if (superCall != null && argument.position() == MethodProbe.RECEIVER) {
        code.clear(argument.copy());
      } else {
        code.load(argument.local()).store(argument.copy());
      }
    }
    return showArguments(code).load(token).call(Hook.READY);
  }

  /** Leaves the try blocks of the method, whose handlers expect the locals as they are. */
  private void divert(Frame<BasicValue> frame, LabelNode exit, InsertedCode code) {
    Type result = Type.getReturnType(method.desc);
    int depth = frame.getStackSize();
    if (result.getSort() != Type.VOID) {
      code.add(new VarInsnNode(result.getOpcode(Opcodes.ISTORE), outcome));
      depth--;
    }
    for (int i = depth - 1; i >= 0; i--) {
      code.op(frame.getStack(i).getSize() == 2 ? Opcodes.POP2 : Opcodes.POP);
    }
    code.add(new JumpInsnNode(Opcodes.GOTO, exit));
  }

  private InsertedCode failure(LabelNode label) {
    InsertedCode code = new InsertedCode().add(label);
    addFrame(code, extended(List.of()), "java/lang/Throwable");
    code.store(outcome);
    return leaving(code).load(outcome).call(Hook.LEAVE).load(outcome).op(Opcodes.ATHROW);
  }

  private InsertedCode exit(LabelNode label) {
    Type result = Type.getReturnType(method.desc);
    List<Object> locals = extended(List.of());
    if (result.getSort() != Type.VOID) {
      locals.add(frameType(result));
    }
    InsertedCode code = new InsertedCode().add(label);
    addFrame(code, locals);
    leaving(code);
    if (result.getSort() >= Type.ARRAY) {
      code.load(outcome);
    } else {
      code.op(Opcodes.ACONST_NULL);
    }
    code.call(Hook.LEAVE);
    if (result.getSort() != Type.VOID) {
      code.add(new VarInsnNode(result.getOpcode(Opcodes.ILOAD), outcome));
    }
    return code.op(result.getOpcode(Opcodes.IRETURN));
  }

  /** Clears the old locals, and pushes the token. */
  private InsertedCode leaving(InsertedCode code) {
    for (int local = 0; local < token; local++) {
      code.clear(local);
    }
    return showArguments(code).load(token);
  }

  private InsertedCode showArguments(InsertedCode code) {
    for (Argument argument : arguments) {
      code.load(token).push(argument.position()).load(argument.copy()).call(Hook.ARGUMENT);
    }
    return code;
  }

  private void addFrame(InsertedCode code, List<Object> locals, Object... stack) {
    if (hasFrames) {
      code.add(new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.length, stack));
    }
  }

  /** The locals of a frame, followed by the token and the copies. */
  private List<Object> extended(List<Object> locals) {
    int slots = 0;
    for (Object type : locals) {
      slots += Opcodes.LONG.equals(type) || Opcodes.DOUBLE.equals(type) ? 2 : 1;
    }
    List<Object> all = new ArrayList<>(locals);
    all.addAll(Collections.nCopies(token - slots, Opcodes.TOP));
    all.addAll(Collections.nCopies(1 + arguments.size(), OBJECT));
    return all;
  }

  private static Object frameType(Type type) {
    return switch (type.getSort()) {
      case Type.OBJECT, Type.ARRAY -> type.getInternalName();
      case Type.LONG -> Opcodes.LONG;
      case Type.FLOAT -> Opcodes.FLOAT;
      case Type.DOUBLE -> Opcodes.DOUBLE;
      default -> Opcodes.INTEGER;
    };
  }

  private static boolean isReturn(AbstractInsnNode instruction) {
    return instruction.getOpcode() >= Opcodes.IRETURN && instruction.getOpcode() <= Opcodes.RETURN;
  }
}
