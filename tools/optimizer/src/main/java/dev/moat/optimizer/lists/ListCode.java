package dev.moat.optimizer.lists;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.List;
import org.objectweb.asm.Opcodes;

/** The methods of the stand-in {@code ArrayLists}, to be inlined. */
record ListCode(PassContext context) {
  static final String ARRAY_LIST = "java/util/ArrayList";
  static final String ADD = "add(Ljava/lang/Object;)Z";
  static final String SIZE = "size()I";
  static final String ITERATOR = "iterator()Ljava/util/Iterator;";
  static final String HAS_NEXT = "hasNext()Z";
  static final String NEXT = "next()Ljava/lang/Object;";

  /** The oldest class file that may name a class as a constant, and has {@code Iterable}. */
  static final int VERSION = Opcodes.V1_5;

  /** Ends the path of a snippet with one of them. */
  void endWith(Snippet code, String name, IrNode... arguments) {
    ClassInfo owner =
        requireNonNull(context.classes().find(VirtualKind.PSEUDO_PACKAGE + "ArrayLists"));
    Method method =
        owner.methods().stream()
            .filter(declared -> declared.node.name.equals(name))
            .findFirst()
            .orElseThrow();
    context.callees().inlined(method, null).build(code, List.of(arguments));
  }

  /** The size that a collection has just before a node; negative unless it is a plain list. */
  IrNode sizeBefore(IrNode place, IrNode collection) {
    Snippet code = new Snippet(place);
    endWith(code, "sizeOf", collection);
    return code.insert(Sort.INT);
  }

  /** Whether a node calls a method, given by name and descriptor, that a plain list may run. */
  boolean mayCall(IrNode node, String method) {
    return isVirtualCall(node, method)
        && context.classes().subtyping(ARRAY_LIST, node.member().owner()) == Classes.Subtyping.YES;
  }

  static boolean isVirtualCall(IrNode node, String method) {
    return (node.opcode == Opcodes.INVOKEVIRTUAL || node.opcode == Opcodes.INVOKEINTERFACE)
        && method.equals(node.member().name() + node.member().descriptor());
  }
}
