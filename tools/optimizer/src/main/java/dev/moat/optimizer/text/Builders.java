package dev.moat.optimizer.text;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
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
final class Builders {
  private static final Type OBJECT = Type.getType(Object.class);

  private Builders() {}

  static boolean isNew(Node node) {
    return node.opcode == Op.CONSTRUCT && node.member().owner().equals(Piece.BUILDER);
  }

  static boolean isAppend(Node node) {
    return calls(node, "append") && node.inputs.size() == 2;
  }

  static boolean isToString(Node node) {
    return calls(node, "toString");
  }

  private static boolean calls(Node node, String name) {
    return node.opcode == Opcodes.INVOKEVIRTUAL && node.member().is(Piece.BUILDER, name);
  }

  /** The type of what a constructor or an {@code append} is given. */
  static Type argumentOf(Node step) {
    return Type.getArgumentTypes(step.member().descriptor())[0];
  }

  /** Replaces a new builder if its string passes a test, and says whether that could be done. */
  static boolean fold(Graph graph, Node builder, Predicate<Node> wanted) {
    List<Node> steps = startsPlainly(builder) ? steps(graph, builder) : List.of(builder);
    Node last = steps.get(steps.size() - 1);
    if (!isToString(last)
        || !wanted.test(last)
        || steps.size() > Concatenation.MAX_PIECES
        || !steps.subList(1, steps.size() - 1).stream().allMatch(step -> appendsPiece(step, steps))
        || !Paths.runInTurn(steps)) {
      return false;
    }
    List<Piece> pieces = new ArrayList<>();
    if (!builder.inputs.isEmpty() && argumentOf(builder).equals(Piece.STRING)) {
      Snippet code = new Snippet(builder);
      code.give(code.checkNotNull(builder.input(0)));
      code.insert(Sort.VOID);
      pieces.add(new Piece(builder.input(0), Piece.STRING));
    }
    for (Node append : steps.subList(1, steps.size() - 1)) {
      pieces.add(pieceOf(append));
    }
    new Concatenation(pieces).replace(last);
    steps.subList(0, steps.size() - 1).forEach(Node::remove);
    graph.tidy();
    return true;
  }

  /** Gives a builder to each concatenation that a pass has made, as Java 8 needs. */
  static void restore(Graph graph) {
    for (Node node : graph.nodes()) {
      if (node.origin.offset() < 0
          && node.operand instanceof Dynamic site
          && site.isConcatenation()) {
        Snippet code = new Snippet(node);
        Node builder =
            code.add(Op.CONSTRUCT, Sort.REFERENCE, new Member(Piece.BUILDER, "<init>", "()V"));
        for (Piece piece : requireNonNull(Concatenation.of(node)).pieces()) {
          builder = piece.appendTo(code, builder);
        }
        code.give(
            code.callVirtual(Piece.BUILDER, "toString", "()" + Piece.STRING, List.of(builder)));
        code.replace();
      }
    }
    graph.tidy();
  }

  private static Piece pieceOf(Node append) {
    Type type = Appends.makesString(append.input(1)) ? Piece.STRING : argumentOf(append);
    if (!type.equals(OBJECT)) {
      return requireNonNull(Piece.of(append.input(1), type));
    }
    Snippet code = new Snippet(append);
    code.give(Piece.converted(code, append.input(1), OBJECT).value());
    return new Piece(code.insert(Sort.REFERENCE), Piece.STRING);
  }

  /** The builder, and then every node that uses it, in the order of the graph. */
  private static List<Node> steps(Graph graph, Node builder) {
    Set<Node> names = new HashSet<>(List.of(builder));
    List<Node> nodes = graph.nodes();
    for (Node node : nodes) {
      if (isAppend(node) && names.contains(node.input(0))) {
        names.add(node);
      }
    }
    List<Node> steps = new ArrayList<>(List.of(builder));
    nodes.stream().filter(node -> !Collections.disjoint(node.inputs, names)).forEach(steps::add);
    return steps;
  }

  private static boolean startsPlainly(Node builder) {
    if (builder.inputs.isEmpty() || argumentOf(builder).equals(Piece.STRING)) {
      return true;
    }
    Integer capacity = builder.input(0).intValue();
    return capacity != null && capacity >= 0;
  }

  private static boolean appendsPiece(Node node, List<Node> steps) {
    return isAppend(node)
        && !steps.contains(node.input(1))
        && (argumentOf(node).equals(OBJECT) || Piece.of(node.input(1), argumentOf(node)) != null);
  }
}
