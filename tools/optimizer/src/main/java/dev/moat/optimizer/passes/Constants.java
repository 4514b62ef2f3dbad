package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Member;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the arrays that never change: each is new when it is put in a private static final field,
 * and no code that can see the field does more with it than copy it or read it.
 */
final class Constants {
  private static final int FLAGS = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_FINAL;

  private final Classes classes;
  private final Map<Member, Boolean> answers = new HashMap<>();

  Constants(Classes classes) {
    this.classes = classes;
  }

  /** The constant of its own class that a static method does nothing but return a copy of. */
  @Nullable Member copiedBy(Method getter) {
    List<AbstractInsnNode> code =
        Arrays.stream(getter.node.instructions.toArray()).filter(at -> at.getOpcode() >= 0).toList();
    boolean copies =
        getter.isStatic()
            && !getter.has(Opcodes.ACC_SYNCHRONIZED)
            && code.stream()
                .map(AbstractInsnNode::getOpcode)
                .toList()
                .equals(
                    List.of(Opcodes.GETSTATIC, Opcodes.INVOKEVIRTUAL, Opcodes.CHECKCAST, Opcodes.ARETURN))
            && ((MethodInsnNode) code.get(1)).name.equals("clone");
    if (!copies) {
      return null;
    }
    FieldInsnNode read = (FieldInsnNode) code.get(0);
    // Another version of a class outside the input must still be right: only an enum promises that.
    boolean stable =
        getter.owner.mayBeCopied()
            || (getter.owner.has(Opcodes.ACC_ENUM) && getter.node.name.equals("values"));
    return stable && read.owner.equals(getter.owner.name()) && getter.node.desc.equals("()" + read.desc)
        ? constant(new Member(read.owner, read.name, read.desc))
        : null;
  }

  /** The field, if it holds a constant array; otherwise null. */
  @Nullable Member constant(Member field) {
    return answers.computeIfAbsent(field, this::isConstant) ? field : null;
  }

  private boolean isConstant(Member field) {
    ClassInfo owner = classes.find(field.owner());
    FieldNode declared = owner == null ? null : owner.field(field);
    if (owner == null || declared == null || (declared.access & FLAGS) != FLAGS) {
      return false;
    }
    ClassInfo nest = classes.find(Objects.requireNonNullElse(owner.node.nestHostClass, owner.name()));
    if (nest == null || !classes.isImmutable(field)) {
      return false;
    }
    List<String> mates = new ArrayList<>(List.of(nest.name()));
    mates.addAll(Objects.requireNonNullElse(nest.node.nestMembers, List.of()));
    for (String name : mates) {
      ClassInfo mate = classes.find(name);
      if (mate == null || !mate.methods().stream().allMatch(method -> respects(method, field))) {
        return false;
      }
    }
    return true;
  }

  private boolean respects(Method method, Member field) {
    for (AbstractInsnNode instruction : method.node.instructions) {
      if (instruction instanceof FieldInsnNode access && access.name.equals(field.name())) {
        return ArrayUses.leaveUnchanged(method, field, classes);
      }
    }
    return true;
  }
}
