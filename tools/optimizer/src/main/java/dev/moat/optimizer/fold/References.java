package dev.moat.optimizer.fold;

import com.google.common.collect.Lists;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** What the definition of a reference proves about it: its sources, nullness and type. */
public final class References {
  private References() {}

  /** The nodes that a value may come from, through phis and casts. */
  public static List<IrNode> sources(IrNode value) {
    return throughPhis(value, IrNode::uncast);
  }

  private static List<IrNode> throughPhis(IrNode value, UnaryOperator<IrNode> strip) {
    List<IrNode> found =
        new ArrayList<>(
            ControlPaths.closure(
                List.of(strip.apply(value)),
                node ->
                    node.opcode == Op.PHI
                        ? Lists.transform(node.inputs, strip::apply)
                        : List.of()));
    found.removeIf(node -> node.opcode == Op.PHI);
    return found;
  }

  public static boolean isNonNull(IrNode value) {
    return sources(value).stream().allMatch(References::givesObject);
  }

  private static boolean givesObject(IrNode node) {
    return switch (node.opcode) {
      case Op.CONSTRUCT, Op.NEW_ARRAY, Op.VIRTUAL, Op.CAUGHT, Opcodes.MULTIANEWARRAY -> true;
      case Op.CONSTANT -> !node.isNull();
      case Op.PARAMETER -> node.operand(Parameter.class).isReceiver();
      case Opcodes.INVOKEDYNAMIC ->
          node.operand(DynamicCall.class).isLambda()
              || node.operand(DynamicCall.class).isConcatenation();
      default -> false;
    };
  }

  /** The class of the object that a node makes or a guard has tested, or null. */
  public static @Nullable String exactType(IrNode value) {
    IrNode node = value.current();
    while (node.opcode == Opcodes.CHECKCAST && !node.marks.contains(IrNode.Mark.EXACT)) {
      node = node.input(0).current();
    }
    return switch (node.opcode) {
      case Opcodes.CHECKCAST -> node.type();
      case Op.CONSTRUCT ->
          Classes.isPseudoClass(node.member().owner()) ? null : node.member().owner();
      case Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY -> node.type();
      case Op.CONSTANT -> node.isNull() ? null : "java/lang/String";
      case Op.VIRTUAL ->
          node.operand(VirtualKind.class).exact() ? node.operand(VirtualKind.class).type() : null;
      default -> null;
    };
  }

  /** Whether a value is null or an instance of a type, and the verifier can see that it is. */
  public static boolean isKnownAs(IrNode value, String type, Classes classes) {
    return type.equals(Classes.OBJECT)
        || throughPhis(value, IrNode::current).stream()
            .allMatch(node -> node.isNull() || isInstance(node, type, classes));
  }

  private static boolean isInstance(IrNode node, String type, Classes classes) {
    if (node.opcode == Op.VIRTUAL) {
      return classes.subtyping(node.operand(VirtualKind.class), type) == Classes.Subtyping.YES;
    }
    String known = provenType(node, classes);
    return known != null && classes.subtyping(known, type) == Classes.Subtyping.YES;
  }

  /** The types that the verifier has for a value before any merges, virtual objects aside. */
  static List<String> provenTypes(IrNode value, Classes classes) {
    return throughPhis(value, IrNode::current).stream()
        .filter(node -> node.opcode != Op.VIRTUAL)
        .flatMap(node -> Stream.ofNullable(provenType(node, classes)))
        .toList();
  }

  private static @Nullable String provenType(IrNode node, Classes classes) {
    if (node.opcode == Opcodes.CHECKCAST) {
      return node.type();
    }
    String exact = exactType(node);
    if (exact != null) {
      return exact;
    }
    if (node.operand instanceof DynamicCall site && (site.isLambda() || site.isConcatenation())) {
      return site.type().getInternalName();
    }
    Type declared = null;
    if (node.operand instanceof Parameter parameter) {
      declared = parameter.type();
    } else if (node.operand instanceof MemberRef member && node.opcode != Op.CONSTRUCT) {
      declared = member.type();
    }
    return declared != null && isEnforced(declared, classes) ? declared.getInternalName() : null;
  }

  /** The verifier lets any object pass for an interface. */
  private static boolean isEnforced(Type type, Classes classes) {
    Type element = type.getSort() == Type.ARRAY ? type.getElementType() : type;
    if (element.getSort() != Type.OBJECT) {
      return true;
    }
    ClassInfo info = classes.find(element.getInternalName());
    return info != null && !info.isInterface();
  }
}
