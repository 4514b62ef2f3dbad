package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.inline.Boxes;
import dev.moat.optimizer.inline.StandIns;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.FieldNode;

/** Which allocations can become virtual objects, and of what kind. */
public final class Kinds {
  private static final int MAX_FIELDS = 24;
  private static final int MAX_LENGTH = 12;

  private Kinds() {}

  static boolean allocates(Node node) {
    return switch (node.opcode) {
      case Op.CONSTRUCT, Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY -> true;
      case Opcodes.INVOKEDYNAMIC ->
          node.operand(Dynamic.class).isLambda() && !node.inputs.isEmpty();
      case Opcodes.INVOKESTATIC -> Boxes.madeBy(node.member()) != null;
      default -> false;
    };
  }

  /** The kind of what a node makes; null if it is no allocation that can go. */
  public static @Nullable Kind find(Node node, Classes classes) {
    try {
      return allocates(node) && !node.isPinned() ? of(node, classes) : null;
    } catch (Refusal e) {
      return null;
    }
  }

  /** The kind of what an allocation makes, or else a refusal. */
  static Kind of(Node node, Classes classes) {

    if (node.opcode == Opcodes.INVOKESTATIC
        && classes.linkage(node.origin).release().lacks(node.member())) {
      throw new Refusal(node.member() + " may be absent");
    }
    Kind box = node.opcode == Opcodes.INVOKESTATIC ? Boxes.madeBy(node.member()) : null;
    if (box != null) {
      return box;
    }
    return switch (node.opcode) {
      case Op.CONSTRUCT -> instance(node.member().owner(), classes);
      case Op.NEW_ARRAY -> array(node, classes);
      case Opcodes.INVOKEDYNAMIC -> lambda(node, classes);
      default -> throw new Refusal("it has several dimensions");
    };
  }

  private static Kind instance(String type, Classes classes) {
    List<Member> fields = new ArrayList<>();
    List<String> chain =
        Classes.isImaginary(type) ? List.of(type, Classes.OBJECT) : classes.superclasses(type);
    for (String name : chain) {
      ClassInfo info = classes.find(name);
      boolean isOwnClass = name.equals(type);
      if (info != null && isOwnClass && info.has(Opcodes.ACC_ABSTRACT | Opcodes.ACC_INTERFACE)) {
        throw new Refusal("its class is abstract");
      }
      if (Folder.EMPTY_BASES.contains(name)) {
        return Classes.isImaginary(type)
            ? StandIns.kind(type, fields, classes)
            : new Kind.Instance(type, fields);
      }
      if (info == null || !info.mayBeCopied()) {
        throw new Refusal("the code of " + name.replace('/', '.') + " is not in the input");
      }
      if (info.method("finalize", "()V") != null) {
        throw new Refusal("it has a finalizer");
      }
      for (FieldNode field : info.node.fields) {
        if ((field.access & Opcodes.ACC_STATIC) == 0) {
          fields.add(new Member(name, field.name, field.desc));
        }
      }
      if (fields.size() > MAX_FIELDS) {
        throw new Refusal("it has more than " + MAX_FIELDS + " fields");
      }
    }
    throw new Refusal("its class or a superclass is missing");
  }

  private static Kind array(Node node, Classes classes) {
    String type = node.type();
    Integer length = node.input(0).intValue();
    if (length == null || length < 0 || length > MAX_LENGTH) {
      throw new Refusal("its length is not a constant from 0 to " + MAX_LENGTH);
    }
    if (!classes.exists(type) || !classes.linkage(node.origin).isPresent(type)) {
      throw new Refusal("the class of its elements may be absent");
    }
    return new Kind.Array(
        type, IntStream.range(0, length).mapToObj(i -> slot(i, type.substring(1))).toList());
  }

  private static Kind lambda(Node node, Classes classes) {
    Dynamic site = node.operand(Dynamic.class);
    if (!classes.linkage(node.origin).links(site)) {
      throw new Refusal("making it loads a class that may be absent");
    }
    if (!classes.initializers().isQuietAsParent(site.type().getInternalName())) {
      throw new Refusal("making it initialises its interface");
    }
    Type[] captures = Type.getArgumentTypes(site.descriptor());
    return new Kind.Lambda(
        site,
        IntStream.range(0, captures.length)
            .mapToObj(i -> new Member(Kind.IMAGINARY + "Lambda", "" + i, captures[i].toString()))
            .toList());
  }

  private static Member slot(int index, String descriptor) {
    return new Member(Kind.IMAGINARY + "Array", "" + index, descriptor);
  }
}
