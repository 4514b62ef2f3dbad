package dev.moat.optimizer.classes;

import dev.moat.optimizer.ir.MemberRef;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/** What the code of one class may name (JVMS 5.4.4). Protected counts as package access. */
public record Access(Classes classes, ClassInfo host) {
  public boolean allowsType(String type) {
    Type element = Classes.elementOf(type);
    if (element.getSort() != Type.OBJECT) {
      return true;
    }
    ClassInfo info = classes.find(element.getInternalName());
    return info != null
        && info.home != ClassInfo.Home.STAND_IN
        && (info.has(Opcodes.ACC_PUBLIC) || info.isInPackageOf(host));
  }

  public boolean allowsField(MemberRef field) {
    ClassInfo owner = classes.ownerOf(field);
    FieldNode declared = classes.declaration(field);
    return owner != null
        && declared != null
        && allowsType(field.owner())
        && allows(owner, declared.access);
  }

  public boolean allowsMethod(MemberRef method) {
    Method resolved = classes.resolve(method);
    boolean clonesArray = method.owner().startsWith("[") && method.name().equals("clone");
    return resolved != null
        && allowsType(method.owner())
        && (clonesArray || allows(resolved.owner, resolved.node.access));
  }

  /** Whether a member of a class may be used, given its flags. */
  public boolean allows(ClassInfo owner, int flags) {
    if ((flags & Opcodes.ACC_PRIVATE) != 0) {
      return owner == host || isNestmate(owner);
    }
    return (flags & Opcodes.ACC_PUBLIC) != 0 || owner.isInPackageOf(host);
  }

  /** The JVM loads the host of a nest to check an access within it. */
  private boolean isNestmate(ClassInfo other) {
    ClassInfo nest = classes.nestHostOf(host);
    return nest != null
        && belongsTo(host, nest)
        && belongsTo(other, nest)
        && classes.linkage(host).isPresent(nest.name());
  }

  private static boolean belongsTo(ClassInfo member, ClassInfo nest) {
    return member.version() >= Opcodes.V11
        && nest.version() >= Opcodes.V11
        && member.isInPackageOf(nest)
        && (member == nest
            || (nest.name().equals(member.node.nestHostClass)
                && nest.node.nestMembers != null
                && nest.node.nestMembers.contains(member.name())));
  }
}
