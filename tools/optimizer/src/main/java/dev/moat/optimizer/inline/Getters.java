package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.MemberRef;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** Lets inlined code read a field that is out of its reach, through a method that returns it. */
public record Getters(Classes classes, ClassInfo host) {
  /** A method that the host may call, and that on any object only returns a field; or null. */
  public @Nullable MemberRef find(MemberRef field) {
    MemberRef resolved = classes.resolveField(field);
    ClassInfo owner = classes.ownerOf(field);
    if (resolved == null || owner == null || owner.home != ClassInfo.Home.INPUT) {
      return null;
    }
    Access access = new Access(classes, host);
    return owner.methods().stream()
        .filter(method -> onlyReturns(method, resolved))
        .filter(method -> classes.onlyTarget(method.member()) == method)
        .map(Method::member)
        .filter(access::allowsMethod)
        .findFirst()
        .orElse(null);
  }

  private static boolean onlyReturns(Method method, MemberRef field) {
    if (method.has(Opcodes.ACC_STATIC | Opcodes.ACC_SYNCHRONIZED | Opcodes.ACC_PRIVATE)
        || !method.node.desc.equals("()" + field.descriptor())) {
      return false;
    }
    List<AbstractInsnNode> code = method.instructions();
    return code.size() == 3
        && code.get(0) instanceof VarInsnNode
        && code.get(1) instanceof FieldInsnNode read
        && read.getOpcode() == Opcodes.GETFIELD
        && field.equals(MemberRef.of(read))
        && code.get(2).getOpcode() == field.type().getOpcode(Opcodes.IRETURN);
  }
}
