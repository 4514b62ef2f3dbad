package dev.moat.optimizer.classes;

import dev.moat.optimizer.ir.MemberRef;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.commons.CodeSizeEvaluator;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.MethodNode;

/** A declared method, or one that the optimiser adds. */
public final class Method {
  public final ClassInfo owner;
  public final MethodNode node;
  private final int[] offsets;
  private int @Nullable [] lines;

  Method(ClassInfo owner, MethodNode node, int[] offsets) {
    this.owner = owner;
    this.node = node;
    this.offsets = offsets;
  }

  /** A method that is in no class file, so that the analysis knows nothing of it. */
  public static Method made(ClassInfo owner, MethodNode node) {
    return new Method(owner, node, new int[0]);
  }

  /** The bytes of code in a method. */
  public static int sizeOf(MethodNode method) {
    CodeSizeEvaluator size = new CodeSizeEvaluator(null);
    method.instructions.accept(size);
    return size.getMinSize();
  }

  /** Its code without labels and line numbers. */
  public List<AbstractInsnNode> instructions() {
    return Stream.of(node.instructions.toArray()).filter(at -> at.getOpcode() >= 0).toList();
  }

  public MemberRef member() {
    return new MemberRef(owner.name(), node.name, node.desc, owner.isInterface());
  }

  public boolean has(int flags) {
    return (node.access & flags) != 0;
  }

  public boolean isStatic() {
    return has(Opcodes.ACC_STATIC);
  }

  public boolean hasCode() {
    return node.instructions.size() > 0;
  }

  public boolean isGenerated() {
    return offsets.length == 0 && !has(Opcodes.ACC_ABSTRACT | Opcodes.ACC_NATIVE);
  }

  public int size() {
    return offsets.length == 0 ? sizeOf(node) : offsets[offsets.length - 1] + 1;
  }

  /** The bytecode offset of the n-th instruction. */
  public int offset(int ordinal) {
    return offsets.length == 0 ? ordinal : offsets[ordinal];
  }

  /** The source line of the instruction at an offset; 0 without debug information. */
  public int lineAt(int offset) {
    if (lines == null) {
      lines = new int[offsets.length];
      int line = 0;
      int ordinal = 0;
      for (AbstractInsnNode instruction : node.instructions) {
        if (instruction instanceof LineNumberNode number) {
          line = number.line;
        } else if (instruction.getOpcode() >= 0 && ordinal < lines.length) {
          lines[ordinal++] = line;
        }
      }
    }
    int ordinal = Arrays.binarySearch(offsets, offset);
    return ordinal < 0 ? 0 : lines[ordinal];
  }

  /** The types of the receiver, if there is one, and of the parameters. */
  public List<Type> parameterTypes() {
    List<Type> types = new ArrayList<>(List.of(Type.getArgumentTypes(node.desc)));
    if (!isStatic()) {
      types.add(0, Type.getObjectType(owner.name()));
    }
    return types;
  }

  @Override
  public String toString() {
    return member().toString();
  }

  /** Whether it is a method of the JDK that acts on behalf of the class that calls it. */
  public boolean isCallerSensitive() {
    return node.visibleAnnotations != null
        && node.visibleAnnotations.stream()
            .anyMatch(note -> note.desc.endsWith("/CallerSensitive;"));
  }
}
