package dev.moat.verifier.weave;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FrameNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.LabelNode;

/** Changes to a method, collected while its flow is still valid and applied together. */
final class Insertions {
  private final Map<AbstractInsnNode, InsertedCode> before = new LinkedHashMap<>();
  private final Map<AbstractInsnNode, InsertedCode> after = new LinkedHashMap<>();
  private final Set<AbstractInsnNode> removed = new HashSet<>();

  InsertedCode before(AbstractInsnNode instruction) {
    return before.computeIfAbsent(instruction, key -> new InsertedCode());
  }

  InsertedCode after(AbstractInsnNode instruction) {
    return after.computeIfAbsent(instruction, key -> new InsertedCode());
  }

  InsertedCode insteadOf(AbstractInsnNode instruction) {
    removed.add(instruction);
    return before(instruction);
  }

  void applyTo(InsnList code) {
    relabelAllocations(code);
    before.forEach(
        (instruction, inserted) -> code.insertBefore(instruction, inserted.instructions));
    after.forEach((instruction, inserted) -> code.insert(instruction, inserted.instructions));
    removed.forEach(code::remove);
  }

  /** A frame names a blank object by a label, which must stay right in front of its {@code new}. */
  private void relabelAllocations(InsnList code) {
    Map<AbstractInsnNode, LabelNode> labels = new HashMap<>();
    before.forEach(
        (instruction, inserted) -> {
          if (instruction.getOpcode() == Opcodes.NEW) {
            LabelNode label = new LabelNode();
            labels.put(instruction, label);
            inserted.add(label);
          }
        });
    for (AbstractInsnNode node : code) {
      if (node instanceof FrameNode frame) {
        relabel(frame.local, labels);
        relabel(frame.stack, labels);
      }
    }
  }

  private static void relabel(List<Object> types, Map<AbstractInsnNode, LabelNode> labels) {
    types.replaceAll(
        type ->
            type instanceof LabelNode old
                ? labels.getOrDefault(MethodFrames.real(old), old)
                : type);
  }
}
