package dev.moat.optimizer.fold;

import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Replaces operations whose outcome is known, and drops checks that cannot fail. It removes nothing
 * that could throw or have an effect.
 */
public record ConstantFolder(Classes classes, ClassInfo host) {
  /** The classes of the JDK whose constructors without arguments do nothing. */
  public static final Set<String> TRIVIAL_BASES =
      Set.of(Classes.OBJECT, "java/lang/Record", "java/lang/Number");

  /** Normalises and folds a graph that runs in some class, until nothing changes. */
  public static void simplify(Graph graph, ClassInfo host, Classes classes) {
    ConstantFolder folder = new ConstantFolder(classes, host);
    boolean changed = true;
    while (changed) {
      graph.normalize();
      changed = false;
      for (IrNode node : graph.nodes()) {
        node.updateInputs();
        changed |= folder.markIfPure(node);
        IrNode value = folder.fold(node);
        if (value != null) {
          node.replaceWith(value);
          changed = true;
        }
      }
      changed = changed || BranchFolding.decide(graph) || BranchFolding.thread(graph);
    }
  }

  private @Nullable IrNode fold(IrNode node) {
    if (node.marks.contains(IrNode.Mark.OVERWRITES_ZERO)) {
      return nothingIf(node.input(node.inputs.size() - 1).isZero());
    }
    return switch (node.opcode) {
      case Op.INITIALIZE -> nothingIf(classes.initializers().isRedundant(node.type(), host));
      case Op.NULL_CHECK -> nothingIf(References.isNonNull(node.input(0)));
      case Opcodes.CHECKCAST -> isRedundantCast(node) ? node.input(0) : null;
      case Opcodes.INSTANCEOF -> instanceOf(node);
      case Opcodes.ARRAYLENGTH -> length(node.input(0).uncast());
      case Opcodes.INVOKESPECIAL -> nothingIf(isEmptyConstructor(node));
      case Opcodes.INVOKESTATIC -> passedNullCheck(node);
      default -> Op.isArithmetic(node.opcode) && node.sort == Sort.INT ? arithmetic(node) : null;
    };
  }

  private static @Nullable IrNode nothingIf(boolean redundant) {
    return redundant ? IrNode.zero(Sort.VOID) : null;
  }

  private static boolean isEmptyConstructor(IrNode call) {
    return call.member().isConstructor()
        && call.input(0).opcode == Op.VIRTUAL
        && TRIVIAL_BASES.contains(call.member().owner());
  }

  private @Nullable IrNode passedNullCheck(IrNode call) {
    return checksForNull(call)
            && References.isNonNull(call.input(0))
            && !classes.linkage(call.origin).release().lacks(call.member())
        ? call.input(0)
        : null;
  }

  /** Whether a node is a call that does nothing unless its first input is null. */
  public static boolean checksForNull(IrNode node) {
    if (node.opcode != Opcodes.INVOKESTATIC) {
      return false;
    }
    MemberRef method = node.member();
    return method.is("java/util/Objects", "requireNonNull")
        || (method.owner().equals(LanguageRuntimes.KOTLIN_INTRINSICS)
            && (LanguageRuntimes.KOTLIN_PARAMETER_CHECKS.contains(method.name())
                || LanguageRuntimes.KOTLIN_VALUE_CHECKS.contains(method.name())));
  }

  /** Without a cast the verifier compares the two types, and so loads them. */
  private boolean isRedundantCast(IrNode cast) {
    return !cast.marks.contains(IrNode.Mark.EXACT)
        && References.isKnownAs(cast.input(0), cast.type(), classes)
        && References.provenTypes(cast.input(0), classes).stream()
            .allMatch(
                type ->
                    type.equals(cast.type())
                        || (classes.linkage(host).isPresent(type)
                            && classes.linkage(host).isPresent(cast.type())));
  }

  private @Nullable IrNode instanceOf(IrNode test) {
    IrNode value = test.input(0).uncast();
    if (value.isNull()) {
      return IrNode.of(0);
    }
    String exact = References.exactType(value);
    Classes.Subtyping subtyping =
        exact != null && classes.isStableTypeTest(exact, test)
            ? classes.subtyping(exact, test.type())
            : Classes.Subtyping.MAYBE;
    return subtyping == Classes.Subtyping.MAYBE
        ? null
        : IrNode.of(subtyping == Classes.Subtyping.YES ? 1 : 0);
  }

  /** Marks a lambda of the JDK's interfaces that captures nothing, if creating it cannot fail. */
  private boolean markIfPure(IrNode node) {
    return node.operand instanceof DynamicCall site
        && node.inputs.isEmpty()
        && site.isPlainLambda()
        && site.type().getInternalName().startsWith("java/")
        && classes.linkage(node.origin).links(site)
        && node.marks.add(IrNode.Mark.PURE);
  }

  private static @Nullable IrNode length(IrNode array) {
    if (array.opcode == Op.VIRTUAL) {
      return IrNode.of(array.operand(VirtualKind.class).fields().size());
    }
    return array.opcode == Op.NEW_ARRAY ? array.input(0) : null;
  }

  private static @Nullable IrNode arithmetic(IrNode node) {
    IrNode first = node.input(0);
    Integer left = first.intValue();
    Integer right = node.inputs.size() == 2 ? node.input(1).intValue() : null;
    if (left != null && right != null) {
      return switch (node.opcode) {
        case Opcodes.IADD -> IrNode.of(left + right);
        case Opcodes.ISUB -> IrNode.of(left - right);
        case Opcodes.IMUL -> IrNode.of(left * right);
        case Opcodes.IAND -> IrNode.of(left & right);
        case Opcodes.IOR -> IrNode.of(left | right);
        case Opcodes.IXOR -> IrNode.of(left ^ right);
        case Opcodes.ISHL -> IrNode.of(left << right);
        case Opcodes.ISHR -> IrNode.of(left >> right);
        case Opcodes.IUSHR -> IrNode.of(left >>> right);
        default -> null;
      };
    }
    IntRange unchanged =
        switch (node.opcode) {
          case Opcodes.I2B -> IntRange.BYTE;
          case Opcodes.I2C -> IntRange.CHAR;
          case Opcodes.I2S -> IntRange.SHORT;
          case Opcodes.IAND -> right != null && right == 1 ? IntRange.BOOLEAN : null;
          default -> null;
        };
    return unchanged != null && IntRange.of(first).isWithin(unchanged) ? first : null;
  }
}
