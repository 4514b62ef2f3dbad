package dev.moat.program.lower;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnNode;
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
  private static final int NONE = -1;
  private static final int FEW_TARGETS = 32;

  private final Listing listing;
  private final UnaryOperator<AbstractInsnNode> renaming;
  private final MethodNode out;
  private final Set<LabelNode> targets;
  private final Map<LabelNode, LabelNode> labels = new HashMap<>();
  private final Map<LabelNode, int[]> localsAtLabel = new HashMap<>();
  private final LabelNode anchor = new LabelNode();
  private int nextLocal;

  /** The index of the instruction that was copied last, unless a label came after it. */
  private int previous = NONE;

  /** Up to this depth, the stack holds only loads of fresh locals, which no store can change. */
  private int safeDepth;

  private StackSpill(Listing listing, UnaryOperator<AbstractInsnNode> renaming, MethodNode out) {
    this.renaming = renaming;
    this.listing = listing;
    this.out = out;
    this.targets = Jumps.targetsIn(listing.method());
    this.nextLocal = listing.method().maxLocals;
    targets.forEach(label -> labels.put(label, new LabelNode()));
  }

  /** Writes the rewritten instructions into an empty method. */
  static void rewrite(Listing listing, UnaryOperator<AbstractInsnNode> renaming, MethodNode out) {
    new StackSpill(listing, renaming, out).run();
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
    for (int index = 0; index < listing.size(); index++) {
      Frame<BasicValue> frame = listing.frame(index);
      AbstractInsnNode instruction = listing.instruction(index);
      if (frame != null && instruction instanceof LabelNode label && targets.contains(label)) {
        copyLabel(label, frame);
        previous = NONE;
      } else if (frame != null && instruction.getOpcode() >= 0) {
        copy(index, instruction, frame);
        previous = index;
      }
    }
  }

  private void copyLabel(LabelNode label, Frame<BasicValue> frame) {
    int height = frame.getStackSize();
    if (height > 0 && previous == NONE) {
      move(frame, spill(frame, 0), label);
    } else if (height > 0 && Jumps.fallsThrough(listing.instruction(previous))) {
      // The frame at the label mixes in the producers of the other paths.
      move(frame, spill(listing.frameAfter(previous), 0), label);
    }
    emit(labels.get(label));
    if (targets.size() > FEW_TARGETS) {
      endWalk(label);
    }
    if (height > 0) {
      int next = listing.indexOf(label);
      while (listing.instruction(next).getOpcode() < 0) {
        next++;
      }
      tag(next);
      reload(frame, localsAt(label), 0, height);
    }
    safeDepth = height;
  }

  /**
   * For each jump to a label, SootUp converts all that follows up to the next jump. On a switch
   * whose cases fall through, that takes cubic time.
   */
  private void endWalk(LabelNode label) {
    LabelNode next = new LabelNode();
    tag(listing.indexOf(label));
    emit(new JumpInsnNode(Opcodes.GOTO, next));
    emit(next);
  }

  private void copy(int index, AbstractInsnNode instruction, Frame<BasicValue> frame) {
    int height = frame.getStackSize();
    int operands = Opcode.operandsAtBarrier(instruction);
    boolean store = Opcode.isStore(instruction);
    int waiting = height - operands;
    tag(index);
    if (operands < 0) {
      emit(translate(instruction));
      int after = requireNonNull(listing.frame(index + 1)).getStackSize();
      safeDepth = Math.min(safeDepth, Opcode.untouchedDepth(instruction, height, after));
      return;
    }
    // A branch needs an empty stack. Under a store, values that are in fresh locals may stay.
    int staying = store || instruction instanceof IincInsnNode ? Math.min(safeDepth, waiting) : 0;
    if (waiting == staying && (!store || mayStoreAtOnce(frame))) {
      if (store) {
        tagAsProducer(frame.getStack(waiting));
      }
      emit(translate(instruction));
    } else {
      int[] locals = spill(frame, staying);
      tag(index);
      for (LabelNode target : new LinkedHashSet<>(Jumps.targetsOf(instruction))) {
        move(frame, locals, target);
      }
      reload(frame, locals, waiting, height);
      emit(translate(instruction));
      if (Jumps.fallsThrough(instruction)) {
        reload(frame, locals, staying, waiting);
      }
    }
    safeDepth = waiting;
  }

  /** Whether nothing lies between the place where SootUp will put a store and its real place. */
  private boolean mayStoreAtOnce(Frame<BasicValue> frame) {
    int top = frame.getStackSize() - 1;
    if (previous == NONE || safeDepth > top) {
      return false;
    }
    // An object that was just constructed is already in a local of SootUp's, and is only copied.
    Frame<BasicValue> before = requireNonNull(listing.frame(previous));
    AbstractInsnNode producer = Producers.of(frame.getStack(top));
    return Opcode.pushesNewValue(listing.instruction(previous))
        || (listing.instruction(previous).getOpcode() == Opcodes.INVOKESPECIAL
            && producer != null
            && producer.getOpcode() == Opcodes.NEW
            && producer.equals(Producers.of(before.getStack(top + 1))));
  }

  /** SootUp would turn a dynamic constant into a method handle, so it becomes a call. */
  private AbstractInsnNode translate(AbstractInsnNode instruction) {
    if (instruction instanceof LdcInsnNode load && load.cst instanceof ConstantDynamic constant) {
      String descriptor = "()" + constant.getDescriptor();
      return new MethodInsnNode(Opcodes.INVOKESTATIC, Types.OBJECT, "constant", descriptor);
    }
    AbstractInsnNode renamed = renaming.apply(instruction);
    return renamed.equals(instruction) ? instruction.clone(labels) : renamed;
  }

  private int[] spill(Frame<BasicValue> frame, int from) {
    int[] locals = newLocals(frame, from);
    for (int depth = locals.length - 1; depth >= from; depth--) {
      tagAsProducer(frame.getStack(depth));
      access(Opcodes.ISTORE, frame, depth, locals);
    }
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
        label, key -> newLocals(requireNonNull(listing.frame(listing.indexOf(key))), 0));
  }

  private int[] newLocals(Frame<BasicValue> frame, int from) {
    int[] locals = new int[frame.getStackSize()];
    Arrays.setAll(locals, depth -> nextLocal + depth - from);
    nextLocal += locals.length - from;
    LoweringLimits.SPILLS.check(nextLocal - listing.method().maxLocals);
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
}
