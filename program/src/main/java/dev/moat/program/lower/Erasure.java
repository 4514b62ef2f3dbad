package dev.moat.program.lower;

import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Strips an instruction of the names that lowering takes from the bytecode anyway. Without
 * interceptors SootUp needs only the sizes of values, and it spends a third of its time on looking
 * up the types that a descriptor names.
 */
final class Erasure implements UnaryOperator<AbstractInsnNode> {
  /** SootUp looks a class up under a lock that its name chooses, so threads get different ones. */
  private static final List<String> OWNERS =
      IntStream.range(0, 16).mapToObj(i -> "p" + i + ".C").toList();

  private final String owner;

  Erasure(MethodRef method) {
    this.owner = OWNERS.get(Math.floorMod(method.owner().hashCode(), OWNERS.size()));
  }

  /** The class that stands for all. */
  String owner() {
    return owner;
  }

  /** The descriptor with an int for every reference. */
  static String of(String descriptor) {
    StringBuilder erased = new StringBuilder(descriptor.length());
    for (int i = 0; i < descriptor.length(); i++) {
      char first = descriptor.charAt(i);
      while (descriptor.charAt(i) == '[') {
        i++;
      }
      i = descriptor.charAt(i) == 'L' ? descriptor.indexOf(';', i) : i;
      erased.append(first == '[' || first == 'L' ? 'I' : first);
    }
    return erased.toString();
  }

  @Override
  public AbstractInsnNode apply(AbstractInsnNode instruction) {
    if (instruction instanceof MethodInsnNode call) {
      return new MethodInsnNode(call.getOpcode(), owner, call.name, of(call.desc));
    }
    if (instruction instanceof FieldInsnNode access) {
      return new FieldInsnNode(access.getOpcode(), owner, access.name, of(access.desc));
    }
    if (instruction instanceof InvokeDynamicInsnNode call) {
      return new MethodInsnNode(Opcodes.INVOKESTATIC, owner, call.name, of(call.desc));
    }
    return instruction instanceof TypeInsnNode typed
        ? new TypeInsnNode(typed.getOpcode(), owner)
        : instruction;
  }
}
