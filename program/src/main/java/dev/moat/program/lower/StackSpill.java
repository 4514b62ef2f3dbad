package dev.moat.program.lower;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.Jumps;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;
import sootup.core.jimple.common.stmt.Stmt;

/**
 * Rewrites a method so that SootUp converts it faithfully.
 *
 * <p>SootUp keeps a value on its model of the operand stack as an expression, and assigns it at the
 * instruction that made it. That goes wrong when the value waits on the stack across a branch or a
 * store to a local, and a call whose result is never popped is lost altogether:
 *
 * <pre>{@code
 * use(x = f(), x = g());  // would become use(x, x)
 * }</pre>
 *
 * So at each such point the stack is spilled to fresh locals and loaded again.
 *
 * <p>Jimple has no bytecode offsets, so each instruction gets its {@link Listing} index as its line
 * number. SootUp forgets the order of catch blocks, so they are taken from the listing instead:
 * here each handler only gets an entry of its own, which a guarded {@code nop} keeps alive.
 */
final class StackSpill {
  private final Listing listing;
  private final MethodNode out;
  private final Set<LabelNode> targets;
  private final Map<LabelNode, LabelNode> labels = new HashMap<>();
  private final Map<LabelNode, int[]> localsAtLabel = new HashMap<>();
  private final LabelNode anchor = new LabelNode();
  private int nextLocal;

  /** The index of the instruction that was copied last. */
  private int current;

  private StackSpill(Listing listing, MethodNode out) {
    this.listing = listing;
    this.out = out;
    this.targets = Jumps.targetsIn(listing.method());
    this.nextLocal = listing.method().maxLocals;
    targets.forEach(label -> labels.put(label, new LabelNode()));
  }

  /** Writes the rewritten instructions into an empty method. */
  static void rewrite(Listing listing, MethodNode out) {
    new StackSpill(listing, out).run();
  }

  /** The index of the instruction behind a statement; for a handler's entry, that of its label. */
  static int indexOf(Stmt statement) {
    return statement.getPositionInfo().getStmtPosition().getFirstLine() - 1;
  }

  private void run() {
    Set<LabelNode> handlers = new LinkedHashSet<>();
    for (TryCatchBlockNode block : listing.method().tryCatchBlocks) {
      if (listing.frame(listing.indexOf(block.handler)) != null) {
        handlers.add(block.handler);
      }
    }
    LabelNode guardStart = new LabelNode();
    LabelNode guardEnd = new LabelNode();
    // The nop also keeps a loop at the very start from jumping to the parameters' definitions.
    emit(guardStart);
    emit(new InsnNode(Opcodes.NOP));
    emit(guardEnd);
    copyInstructions();
    for (LabelNode handler : handlers) {
      LabelNode entry = new LabelNode();
      String distinctType = "Handler" + out.tryCatchBlocks.size();
      out.tryCatchBlocks.add(new TryCatchBlockNode(guardStart, guardEnd, entry, distinctType));
      emit(entry);
      tag(listing.indexOf(handler));
      emit(new VarInsnNode(Opcodes.ASTORE, localsAt(handler)[0]));
      emit(new JumpInsnNode(Opcodes.GOTO, labels.get(handler)));
    }
    out.maxLocals = nextLocal;
    out.maxStack = listing.method().maxStack + 2;
  }

  private void copyInstructions() {
    boolean fallsIn = true;
    boolean topIsNew = false;
    boolean afterInstruction = false;
    for (int index = 0; index < listing.size(); index++) {
      Frame<BasicValue> frame = listing.frame(index);
      AbstractInsnNode instruction = listing.instruction(index);
      if (frame == null) {
        continue;
      }
      if (instruction instanceof LabelNode label && targets.contains(label)) {
        copyLabel(label, frame, fallsIn, afterInstruction);
        afterInstruction = false;
        fallsIn = true;
        topIsNew = false;
      } else if (instruction.getOpcode() >= 0) {
        current = index;
        tag(index);
        copy(instruction, frame, topIsNew);
        fallsIn = fallsThrough(instruction);
        topIsNew = pushesNewValue(instruction);
        afterInstruction = true;
      }
    }
  }

  private void copyLabel(
      LabelNode label, Frame<BasicValue> frame, boolean fallsIn, boolean afterInstruction) {
    int height = frame.getStackSize();
    if (height > 0 && fallsIn) {
      // The frame at the label mixes in the producers of the other paths.
      move(frame, spill(afterInstruction ? listing.frameAfter(current) : frame), label);
    }
    emit(labels.get(label));
    if (height > 0) {
      int next = listing.indexOf(label);
      while (listing.instruction(next).getOpcode() < 0) {
        next++;
      }
      tag(next);
      reload(frame, localsAt(label), 0, height);
    }
  }

  private void copy(AbstractInsnNode instruction, Frame<BasicValue> frame, boolean topIsNew) {
    int operands = operandsAtBarrier(instruction);
    int waiting = frame.getStackSize() - operands;
    boolean lateStore = isStore(instruction.getOpcode()) && !topIsNew;
    if (operands < 0 || (waiting == 0 && !lateStore)) {
      if (isStore(instruction.getOpcode())) {
        tagAsProducer(frame.getStack(0));
      }
      emit(translate(instruction));
      return;
    }
    int[] locals = spill(frame);
    for (LabelNode target : new LinkedHashSet<>(Jumps.targetsOf(instruction))) {
      move(frame, locals, target);
    }
    reload(frame, locals, waiting, frame.getStackSize());
    emit(translate(instruction));
    if (fallsThrough(instruction)) {
      reload(frame, locals, 0, waiting);
    }
  }

  /** SootUp would turn a dynamic constant into a method handle, so it becomes a call. */
  private AbstractInsnNode translate(AbstractInsnNode instruction) {
    if (instruction instanceof LdcInsnNode load && load.cst instanceof ConstantDynamic constant) {
      String descriptor = "()" + constant.getDescriptor();
      return new MethodInsnNode(Opcodes.INVOKESTATIC, Types.OBJECT, "constant", descriptor);
    }
    return instruction.clone(labels);
  }

  private int[] spill(Frame<BasicValue> frame) {
    int[] locals = newLocals(frame);
    for (int depth = locals.length - 1; depth >= 0; depth--) {
      tagAsProducer(frame.getStack(depth));
      access(Opcodes.ISTORE, frame, depth, locals);
    }
    tag(current);
    return locals;
  }

  private void reload(Frame<BasicValue> frame, int[] locals, int from, int to) {
    for (int depth = from; depth < to; depth++) {
      access(Opcodes.ILOAD, frame, depth, locals);
    }
  }

  private void move(Frame<BasicValue> frame, int[] locals, LabelNode target) {
    int[] destination = localsAt(target);
    for (int depth = 0; depth < destination.length; depth++) {
      access(Opcodes.ILOAD, frame, depth, locals);
      access(Opcodes.ISTORE, frame, depth, destination);
    }
  }

  private void access(int intOpcode, Frame<BasicValue> frame, int depth, int[] locals) {
    Type type = frame.getStack(depth).getType();
    emit(new VarInsnNode(type == null ? intOpcode : type.getOpcode(intOpcode), locals[depth]));
  }

  private int[] localsAt(LabelNode label) {
    return localsAtLabel.computeIfAbsent(
        label, key -> newLocals(requireNonNull(listing.frame(listing.indexOf(key)))));
  }

  private int[] newLocals(Frame<BasicValue> frame) {
    int[] locals = new int[frame.getStackSize()];
    Arrays.setAll(locals, depth -> nextLocal + depth);
    nextLocal += locals.length;
    return locals;
  }

  /** SootUp gives {@code x = f()} the line of the store, where that of the call is wanted. */
  private void tagAsProducer(BasicValue value) {
    AbstractInsnNode producer = Producers.of(value);
    if (producer != null) {
      tag(listing.indexOf(producer));
    }
  }

  private void tag(int index) {
    emit(new LineNumberNode(index + 1, anchor));
  }

  private void emit(@Nullable AbstractInsnNode instruction) {
    out.instructions.add(requireNonNull(instruction));
  }

  /** How many values a branch, exit or local store takes; -1 for any other instruction. */
  private static int operandsAtBarrier(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    if (opcode == Opcodes.GOTO || opcode == Opcodes.IINC || opcode == Opcodes.RETURN) {
      return 0;
    }
    if (opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ACMPNE) {
      return 2;
    }
    return instruction instanceof JumpInsnNode || isStore(opcode) || !fallsThrough(instruction)
        ? 1
        : -1;
  }

  private static boolean isStore(int opcode) {
    return opcode >= Opcodes.ISTORE && opcode <= Opcodes.ASTORE;
  }

  private static boolean fallsThrough(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return (opcode < Opcodes.GOTO || opcode > Opcodes.RETURN) && opcode != Opcodes.ATHROW;
  }

  /** Whether the top of the stack after an instruction is that instruction's own result. */
  private static boolean pushesNewValue(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return !call.desc.endsWith(")V");
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return !call.desc.endsWith(")V");
    }
    int opcode = instruction.getOpcode();
    return (opcode >= Opcodes.ACONST_NULL && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IADD && opcode <= Opcodes.DCMPG && opcode != Opcodes.IINC)
        || (opcode >= Opcodes.NEW && opcode <= Opcodes.INSTANCEOF)
        || opcode == Opcodes.GETFIELD
        || opcode == Opcodes.GETSTATIC;
  }
}
