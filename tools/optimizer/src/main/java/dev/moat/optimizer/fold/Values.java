package dev.moat.optimizer.fold;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** What the node that gives a reference says about it. */
public final class Values {
  private Values() {}

  /** The nodes that a value may come from, through phis and casts. */
  public static List<Node> sources(Node value) {
    List<Node> found = new ArrayList<>(List.of(value.uncast()));
    Set<Node> seen = new HashSet<>(found);
    for (int i = 0; i < found.size(); i++) {
      if (found.get(i).opcode == Op.PHI) {
        found.get(i).inputs.stream().map(Node::uncast).filter(seen::add).forEach(found::add);
      }
    }
    found.removeIf(node -> node.opcode == Op.PHI);
    return found;
  }

  public static boolean isNonNull(Node value) {
    return sources(value).stream().allMatch(Values::givesObject);
  }

  private static boolean givesObject(Node node) {
    return switch (node.opcode) {
      case Op.CONSTRUCT, Op.NEW_ARRAY, Op.VIRTUAL, Op.CAUGHT, Opcodes.MULTIANEWARRAY -> true;
      case Op.CONSTANT -> !node.isNull();
      case Op.PARAMETER -> node.operand(Parameter.class).isReceiver();
      case Opcodes.INVOKEDYNAMIC ->
          node.operand(Dynamic.class).isLambda() || node.operand(Dynamic.class).isConcatenation();
      default -> false;
    };
  }

  /** The class of the object that a node makes, or null. */
  public static @Nullable String exactType(Node value) {
    Node node = value.uncast();
    return switch (node.opcode) {
      case Op.CONSTRUCT ->
          Classes.isImaginary(node.member().owner()) ? null : node.member().owner();
      case Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY -> node.type();
      case Op.CONSTANT -> node.isNull() ? null : "java/lang/String";
      case Op.VIRTUAL -> node.operand(Kind.class).exact() ? node.operand(Kind.class).type() : null;
      default -> null;
    };
  }

  /** Whether a value is null or an instance of a type, and the verifier can see that it is. */
  public static boolean isKnownAs(Node value, String type, Classes classes) {
    return isKnownAs(value.current(), type, classes, new HashSet<>());
  }

  private static boolean isKnownAs(Node node, String type, Classes classes, Set<Node> seen) {
    if (node.isNull() || type.equals(Classes.OBJECT) || !seen.add(node)) {
      return true;
    }
    if (node.opcode == Op.PHI) {
      return node.inputs.stream()
          .allMatch(input -> isKnownAs(input.current(), type, classes, seen));
    }
    if (node.opcode == Op.VIRTUAL) {
      return classes.fit(node.operand(Kind.class), type) == Classes.Fit.YES;
    }
    String known = provenType(node, classes);
    return known != null && classes.fit(known, type) == Classes.Fit.YES;
  }

  /** The types that the verifier has for a value before any merges, virtual objects aside. */
  static List<String> provenTypes(Node value, Classes classes) {
    List<Node> found = new ArrayList<>(List.of(value.current()));
    Set<Node> seen = new HashSet<>(found);
    for (int i = 0; i < found.size(); i++) {
      if (found.get(i).opcode == Op.PHI) {
        found.get(i).inputs.stream().map(Node::current).filter(seen::add).forEach(found::add);
      }
    }
    return found.stream()
        .filter(node -> node.opcode != Op.VIRTUAL)
        .flatMap(node -> Stream.ofNullable(provenType(node, classes)))
        .toList();
  }

  private static @Nullable String provenType(Node node, Classes classes) {
    if (node.opcode == Opcodes.CHECKCAST) {
      return node.type();
    }
    String exact = exactType(node);
    if (exact != null) {
      return exact;
    }
    if (node.operand instanceof Dynamic site && (site.isLambda() || site.isConcatenation())) {
      return site.type().getInternalName();
    }
    Type declared = null;
    if (node.operand instanceof Parameter parameter) {
      declared = parameter.type();
    } else if (node.operand instanceof Member member && node.opcode != Op.CONSTRUCT) {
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
