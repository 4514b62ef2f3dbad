package dev.moat.verifier.weave;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.MethodNode;

/** A class as a tree that can be edited, with the offsets that its instructions had. */
final class ParsedClass extends ClassReader {
  final ClassNode node = new ClassNode();

  /** For each method, from an offset to the index of the first node that was read for it. */
  private final IdentityHashMap<MethodNode, Map<Integer, Integer>> indexes =
      new IdentityHashMap<>();

  ParsedClass(byte[] bytes) {
    super(bytes);
    accept(node, EXPAND_FRAMES);
  }

  @Override
  protected void readBytecodeInstructionOffset(int offset) {
    MethodNode method = node.methods.get(node.methods.size() - 1);
    indexes.computeIfAbsent(method, key -> new HashMap<>()).put(offset, method.instructions.size());
  }

  /** The instruction at an offset of a method that has not been edited yet. */
  AbstractInsnNode at(MethodNode method, int offset) throws Unsupported {
    Integer index = indexes.getOrDefault(method, Map.of()).get(offset);
    if (index == null) {
      throw new Unsupported(AllocationPoint.MISMATCH);
    }
    return MethodFrames.real(method.instructions.get(index));
  }
}
