package dev.moat.optimizer.text;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns a {@link StringBuilder} into one concatenation, which makes its string at the exact size.
 *
 * <p>It requires that the builder is only appended to and then read once, by the same steps on
 * every path that reads it. An object is still turned into text where it was appended.
 */
final class BuilderFolding {
  private static final Type OBJECT = Type.getType(Object.class);

  private BuilderFolding() {}

  static boolean isNew(IrNode node) {
    return node.opcode == Op.CONSTRUCT && node.member().owner().equals(Piece.BUILDER);
  }

  static boolean isAppend(IrNode node) {
    return calls(node, "append") && node.inputs.size() == 2;
  }

  static boolean isToString(IrNode node) {
    return calls(node, "toString");
  }

  private static boolean calls(IrNode node, String name) {
    return node.opcode == Opcodes.INVOKEVIRTUAL && node.member().is(Piece.BUILDER, name);
  }

  /** The type of what a constructor or an {@code append} is given. */
  static Type argumentOf(IrNode step) {
    return Type.getArgumentTypes(step.member().descriptor())[0];
  }

  /** Replaces a new builder if its string passes a test, and says whether that could be done. */
  static boolean fold(Graph graph, IrNode builder, Predicate<IrNode> wanted) {
    List<IrNode> steps = startsPlainly(builder) ? steps(graph, builder) : List.of(builder);
    IrNode last = steps.get(steps.size() - 1);
    if (!isToString(last)
        || !wanted.test(last)
        || steps.size() > Concatenation.MAX_PIECES
        || !steps.subList(1, steps.size() - 1).stream().allMatch(step -> appendsPiece(step, steps))
        || !ControlPaths.runInSequence(steps)) {
      return false;
    }
    List<Piece> pieces = new ArrayList<>();
    if (!builder.inputs.isEmpty() && argumentOf(builder).equals(Piece.STRING)) {
      Snippet code = new Snippet(builder);
      code.endWith(code.checkNotNull(builder.input(0)));
      code.insert(Sort.VOID);
      pieces.add(new Piece(builder.input(0), Piece.STRING));
    }
    for (IrNode append : steps.subList(1, steps.size() - 1)) {
      pieces.add(pieceOf(append));
    }
    new Concatenation(pieces).replace(last);
    steps.subList(0, steps.size() - 1).forEach(IrNode::remove);
    graph.normalize();
    return true;
  }

  /** Gives a builder to each concatenation that a pass has made, as Java 8 needs. */
  static void restore(Graph graph) {
    for (IrNode node : graph.nodes()) {
      if (node.origin.offset() < 0
          && node.operand instanceof DynamicCall site
          && site.isConcatenation()) {
        Snippet code = new Snippet(node);
        IrNode builder =
            code.add(Op.CONSTRUCT, Sort.REFERENCE, new MemberRef(Piece.BUILDER, "<init>", "()V"));
        for (Piece piece : requireNonNull(Concatenation.of(node)).pieces()) {
          builder = piece.appendTo(code, builder);
        }
        code.endWith(
            code.callVirtual(Piece.BUILDER, "toString", "()" + Piece.STRING, List.of(builder)));
        code.replace();
      }
    }
    graph.normalize();
  }

  private static Piece pieceOf(IrNode append) {
    Type type = AppendFusion.makesString(append.input(1)) ? Piece.STRING : argumentOf(append);
    if (!type.equals(OBJECT)) {
      return requireNonNull(Piece.of(append.input(1), type));
    }
    Snippet code = new Snippet(append);
    code.endWith(Piece.converted(code, append.input(1), OBJECT).value());
    return new Piece(code.insert(Sort.REFERENCE), Piece.STRING);
  }

  /** The builder, and then every node that uses it, in the order of the graph. */
  private static List<IrNode> steps(Graph graph, IrNode builder) {
    Set<IrNode> names = new HashSet<>(List.of(builder));
    List<IrNode> nodes = graph.nodes();
    for (IrNode node : nodes) {
      if (isAppend(node) && names.contains(node.input(0))) {
        names.add(node);
      }
    }
    List<IrNode> steps = new ArrayList<>(List.of(builder));
    nodes.stream().filter(node -> !Collections.disjoint(node.inputs, names)).forEach(steps::add);
    return steps;
  }

  private static boolean startsPlainly(IrNode builder) {
    if (builder.inputs.isEmpty() || argumentOf(builder).equals(Piece.STRING)) {
      return true;
    }
    Integer capacity = builder.input(0).intValue();
    return capacity != null && capacity >= 0;
  }

  private static boolean appendsPiece(IrNode node, List<IrNode> steps) {
    return isAppend(node)
        && !steps.contains(node.input(1))
        && (argumentOf(node).equals(OBJECT) || Piece.of(node.input(1), argumentOf(node)) != null);
  }
}
