package dev.moat.optimizer.emit;

import dev.moat.bytecode.Jumps;
import dev.moat.bytecode.LiveLocals;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.TypeChecker;
import dev.moat.optimizer.ir.Bailout;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.BasicInterpreter;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * Checks the types of emitted code and writes its stack maps. A dead local has no type in them, so
 * the JVM loads no class for its sake.
 */
final class StackMaps {
  private StackMaps() {}

  static void verifyAndAdd(MethodNode method, ClassInfo owner, Classes classes) {
    TypeChecker checker = new TypeChecker(classes);
    Frame<BasicValue>[] frames;
    try {
      frames = new Analyzer<>(checker).analyzeAndComputeMaxs(owner.name(), method);
    } catch (AnalyzerException e) {
      throw new Bailout("the new code cannot be shown to verify: " + e.getMessage());
    }
    if (owner.version() < Opcodes.V1_6) {
      if (checker.mergedMissingClass()) {
        throw new Bailout("verifying the new code would load a class that is missing");
      }
      return;
    }
    LiveLocals liveness = LiveLocals.of(method);
    Set<LabelNode> targets = Jumps.targetsIn(method);
    AbstractInsnNode[] code = method.instructions.toArray();
    boolean wanted = false;
    for (int i = 0; i < code.length; i++) {
      wanted |= code[i] instanceof LabelNode label && targets.contains(label);
      if (code[i].getOpcode() >= 0 && frames[i] == null) {
        throw new Bailout("the new code has an unreachable instruction");
      }
      if (wanted && code[i].getOpcode() >= 0) {
        method.instructions.insertBefore(code[i], map(frames[i], liveness.before(i)));
        wanted = false;
      }
    }
  }

  private static FrameNode map(Frame<BasicValue> frame, BitSet live) {
    List<Object> locals = new ArrayList<>();
    int slot = 0;
    while (slot < live.length()) {
      locals.add(live.get(slot) ? entry(frame.getLocal(slot)) : Opcodes.TOP);
      slot += live.get(slot) ? frame.getLocal(slot).getSize() : 1;
    }
    Object[] stack = new Object[frame.getStackSize()];
    for (int i = 0; i < stack.length; i++) {
      stack[i] = entry(frame.getStack(i));
    }
    return new FrameNode(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.length, stack);
  }

  private static Object entry(BasicValue value) {
    Type type = value.getType();
    if (type == null) {
      throw new Bailout("the new code reads a local that may not be set");
    }
    return switch (type.getSort()) {
      case Type.INT -> Opcodes.INTEGER;
      case Type.LONG -> Opcodes.LONG;
      case Type.FLOAT -> Opcodes.FLOAT;
      case Type.DOUBLE -> Opcodes.DOUBLE;
      default -> type.equals(BasicInterpreter.NULL_TYPE) ? Opcodes.NULL : type.getInternalName();
    };
  }
}
