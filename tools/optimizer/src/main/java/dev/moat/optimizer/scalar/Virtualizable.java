package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.inline.BoxIntrinsics;
import dev.moat.optimizer.inline.StandIns;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/** Which allocations can become virtual objects, and of what kind. */
public final class Virtualizable {
  private static final int MAX_FIELDS = 24;
  private static final int MAX_LENGTH = 12;

  private Virtualizable() {}

  static boolean allocates(IrNode node) {
    return switch (node.opcode) {
      case Op.CONSTRUCT, Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY -> true;
      case Opcodes.INVOKEDYNAMIC ->
          node.operand(DynamicCall.class).isLambda() && !node.inputs.isEmpty();
      case Opcodes.INVOKESTATIC -> BoxIntrinsics.madeBy(node.member()) != null;
      default -> false;
    };
  }

  /** The kind of what a node makes; null if it is no allocation that can become virtual. */
  public static @Nullable VirtualKind find(IrNode node, Classes classes) {
    try {
      return allocates(node) && !node.isPinned() ? of(node, classes) : null;
    } catch (Bailout e) {
      return null;
    }
  }

  /** The kind of what an allocation makes, or else a bailout. */
  static VirtualKind of(IrNode node, Classes classes) {
    if (node.opcode == Opcodes.INVOKESTATIC
        && classes.linkage(node.origin).release().lacks(node.member())) {
      throw new Bailout(node.member() + " may be absent");
    }
    VirtualKind box =
        node.opcode == Opcodes.INVOKESTATIC ? BoxIntrinsics.madeBy(node.member()) : null;
    if (box != null) {
      return box;
    }
    return switch (node.opcode) {
      case Op.CONSTRUCT -> instance(node.member().owner(), classes);
      case Op.NEW_ARRAY -> array(node, classes);
      case Opcodes.INVOKEDYNAMIC -> lambda(node, classes);
      default -> throw new Bailout("it has several dimensions");
    };
  }

  private static VirtualKind instance(String type, Classes classes) {
    List<MemberRef> fields = new ArrayList<>();
    List<String> chain =
        Classes.isPseudoClass(type) ? List.of(type, Classes.OBJECT) : classes.superclasses(type);
    for (String name : chain) {
      ClassInfo info = classes.find(name);
      boolean isOwnClass = name.equals(type);
      if (info != null && isOwnClass && info.has(Opcodes.ACC_ABSTRACT | Opcodes.ACC_INTERFACE)) {
        throw new Bailout("its class is abstract");
      }
      if (ConstantFolder.TRIVIAL_BASES.contains(name)) {
        return Classes.isPseudoClass(type)
            ? StandIns.kind(type, fields, classes)
            : new VirtualKind.Instance(type, fields);
      }
      if (info == null || !info.mayBeCopied()) {
        throw new Bailout("the code of " + name.replace('/', '.') + " is not in the input");
      }
      if (info.method("finalize", "()V") != null) {
        throw new Bailout("it has a finalizer");
      }
      for (FieldNode field : info.node.fields) {
        if ((field.access & Opcodes.ACC_STATIC) == 0) {
          fields.add(new MemberRef(name, field.name, field.desc));
        }
      }
      if (fields.size() > MAX_FIELDS) {
        throw new Bailout("it has more than " + MAX_FIELDS + " fields");
      }
    }
    throw new Bailout("its class or a superclass is missing");
  }

  private static VirtualKind array(IrNode node, Classes classes) {
    String type = node.type();
    Integer length = node.input(0).intValue();
    if (length == null || length < 0 || length > MAX_LENGTH) {
      throw new Bailout("its length is not a constant from 0 to " + MAX_LENGTH);
    }
    if (!classes.exists(type) || !classes.linkage(node.origin).isPresent(type)) {
      throw new Bailout("the class of its elements may be absent");
    }
    return new VirtualKind.Array(
        type, IntStream.range(0, length).mapToObj(i -> slot(i, type.substring(1))).toList());
  }

  private static VirtualKind lambda(IrNode node, Classes classes) {
    DynamicCall site = node.operand(DynamicCall.class);
    if (!classes.linkage(node.origin).links(site)) {
      throw new Bailout("making it loads a class that may be absent");
    }
    if (!classes.initializers().hasNoEffectsAsParent(site.type().getInternalName())) {
      throw new Bailout("making it initialises its interface");
    }
    Type[] captures = Type.getArgumentTypes(site.descriptor());
    return new VirtualKind.Lambda(
        site,
        IntStream.range(0, captures.length)
            .mapToObj(
                i ->
                    new MemberRef(
                        VirtualKind.PSEUDO_PACKAGE + "Lambda", "" + i, captures[i].toString()))
            .toList());
  }

  private static MemberRef slot(int index, String descriptor) {
    return new MemberRef(VirtualKind.PSEUDO_PACKAGE + "Array", "" + index, descriptor);
  }
}
