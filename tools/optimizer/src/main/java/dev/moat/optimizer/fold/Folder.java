package dev.moat.optimizer.fold;

import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Replaces operations whose outcome is known, and drops checks that cannot fail. It removes nothing
 * that could throw or have an effect.
 */
public record Folder(Classes classes, ClassInfo host) {
  /** The classes of the JDK whose constructors without arguments do nothing. */
  public static final Set<String> EMPTY_BASES =
      Set.of(Classes.OBJECT, "java/lang/Record", "java/lang/Number");

  /** Tidies and folds a graph that runs in some class, until nothing changes. */
  public static void simplify(Graph graph, ClassInfo host, Classes classes) {
    Folder folder = new Folder(classes, host);
    boolean changed = true;
    while (changed) {
      graph.tidy();
      changed = false;
      for (Node node : graph.nodes()) {
        node.updateInputs();
        changed |= folder.markIfPure(node);
        Node value = folder.fold(node);
        if (value != null) {
          node.replaceWith(value);
          changed = true;
        }
      }
      changed = changed || Branches.decide(graph) || Branches.thread(graph);
    }
  }

  private @Nullable Node fold(Node node) {
    if (node.marks.contains(Node.Mark.OVER_ZERO)) {
      return nothingIf(node.input(node.inputs.size() - 1).isZero());
    }
    return switch (node.opcode) {
      case Op.INITIALIZE -> nothingIf(classes.initializers().isNeedless(node.type(), host));
      case Op.NULL_CHECK -> nothingIf(Values.isNonNull(node.input(0)));
      case Opcodes.CHECKCAST -> isNeedlessCast(node) ? node.input(0) : null;
      case Opcodes.INSTANCEOF -> instanceOf(node);
      case Opcodes.ARRAYLENGTH -> length(node.input(0).uncast());
      case Opcodes.INVOKESPECIAL -> nothingIf(isEmptyConstructor(node));
      case Opcodes.INVOKESTATIC -> passedNullCheck(node);
      default -> Op.isArithmetic(node.opcode) && node.sort == Sort.INT ? arithmetic(node) : null;
    };
  }

  private static @Nullable Node nothingIf(boolean needless) {
    return needless ? Node.zero(Sort.VOID) : null;
  }

  private static boolean isEmptyConstructor(Node call) {
    return call.member().isConstructor()
        && call.input(0).opcode == Op.VIRTUAL
        && EMPTY_BASES.contains(call.member().owner());
  }

  private @Nullable Node passedNullCheck(Node call) {
    return checksForNull(call)
            && Values.isNonNull(call.input(0))
            && !classes.linkage(call.origin).release().lacks(call.member())
        ? call.input(0)
        : null;
  }

  /** Whether a node is a call that does nothing unless its first input is null. */
  public static boolean checksForNull(Node node) {
    if (node.opcode != Opcodes.INVOKESTATIC) {
      return false;
    }
    Member method = node.member();
    return method.is("java/util/Objects", "requireNonNull")
        || (method.owner().equals(LanguageRuntimes.KOTLIN_INTRINSICS)
            && (LanguageRuntimes.KOTLIN_PARAMETER_CHECKS.contains(method.name())
                || LanguageRuntimes.KOTLIN_VALUE_CHECKS.contains(method.name())));
  }

  /** Without a cast the verifier compares the two types, and so loads them. */
  private boolean isNeedlessCast(Node cast) {
    return Values.isKnownAs(cast.input(0), cast.type(), classes)
        && Values.provenTypes(cast.input(0), classes).stream()
            .allMatch(
                type ->
                    type.equals(cast.type())
                        || (classes.linkage(host).isPresent(type)
                            && classes.linkage(host).isPresent(cast.type())));
  }

  private @Nullable Node instanceOf(Node test) {
    Node value = test.input(0).uncast();
    if (value.isNull()) {
      return Node.of(0);
    }
    String exact = Values.exactType(value);
    Classes.Fit fit =
        exact != null && classes.isSettled(exact, test)
            ? classes.fit(exact, test.type())
            : Classes.Fit.MAYBE;
    return fit == Classes.Fit.MAYBE ? null : Node.of(fit == Classes.Fit.YES ? 1 : 0);
  }

  /** Marks a lambda of the JDK's interfaces that captures nothing, if making it cannot fail. */
  private boolean markIfPure(Node node) {
    return node.operand instanceof Dynamic site
        && node.inputs.isEmpty()
        && site.isPlainLambda()
        && site.type().getInternalName().startsWith("java/")
        && classes.linkage(node.origin).links(site)
        && node.marks.add(Node.Mark.PURE);
  }

  private static @Nullable Node length(Node array) {
    if (array.opcode == Op.VIRTUAL) {
      return Node.of(array.operand(Kind.class).fields().size());
    }
    return array.opcode == Op.NEW_ARRAY ? array.input(0) : null;
  }

  private static @Nullable Node arithmetic(Node node) {
    Node first = node.input(0);
    Integer left = first.intValue();
    Integer right = node.inputs.size() == 2 ? node.input(1).intValue() : null;
    if (left != null && right != null) {
      return switch (node.opcode) {
        case Opcodes.IADD -> Node.of(left + right);
        case Opcodes.ISUB -> Node.of(left - right);
        case Opcodes.IMUL -> Node.of(left * right);
        case Opcodes.IAND -> Node.of(left & right);
        case Opcodes.IOR -> Node.of(left | right);
        case Opcodes.IXOR -> Node.of(left ^ right);
        case Opcodes.ISHL -> Node.of(left << right);
        case Opcodes.ISHR -> Node.of(left >> right);
        case Opcodes.IUSHR -> Node.of(left >>> right);
        default -> null;
      };
    }
    Range unchanged =
        switch (node.opcode) {
          case Opcodes.I2B -> Range.BYTE;
          case Opcodes.I2C -> Range.CHAR;
          case Opcodes.I2S -> Range.SHORT;
          case Opcodes.IAND -> right != null && right == 1 ? Range.BOOLEAN : null;
          default -> null;
        };
    return unchanged != null && Range.of(first).isWithin(unchanged) ? first : null;
  }
}
