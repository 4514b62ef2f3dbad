package dev.moat.optimizer.text;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Snippet;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Does without a string that is made only to become part of a longer text.
 *
 * <pre>{@code
 * out.append(name + ":" + count);  // out.append(name).append(':').append(count)
 * out.append(inner.toString());    // out.append(inner)
 * }</pre>
 */
final class Appends {
  private static final Type SEQUENCE = Type.getType(CharSequence.class);
  private static final Set<String> NUMBER_PRINTERS =
      Set.of(
          "java.lang.String#valueOf",
          "java.lang.Integer#toString",
          "java.lang.Long#toString",
          "java.lang.Character#toString");
  private static final Set<Type> PRINTED = Set.of(Type.INT_TYPE, Type.LONG_TYPE, Type.CHAR_TYPE);

  private static final Member TO_TEXT =
      new Member("java/lang/String", "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;");

  private Appends() {}

  /** Whether a node makes a string that this class may be able to do without. */
  static boolean makesString(Node node) {
    return Builders.isToString(node) || piecesOf(node) != null;
  }

  /** The one node that uses a value, if it does so once for each time that the value is made. */
  static @Nullable Node consumer(Graph graph, Node value) {
    List<Node> users = graph.usersOf(value);
    boolean once =
        users.size() == 1
            && users.get(0).opcode != Op.PHI
            && users.get(0).inputs.stream().filter(value::equals).count() == 1
            && Paths.runInTurn(List.of(value, users.get(0)));
    return once ? users.get(0) : null;
  }

  /** Whether a node only adds the characters of a string to a longer text. */
  static boolean copies(Node node, Node string) {
    return (Builders.isAppend(node) && node.input(1) == string) || Concatenation.of(node) != null;
  }

  /** Says whether the string is gone. */
  static boolean absorb(Graph graph, Node string, Classes classes) {
    Node user = consumer(graph, string);
    if (user != null && string.opcode == Op.PHI) {
      return absorbChoice(graph, string, user, classes);
    }
    if (user == null || !copies(user, string)) {
      return false;
    }
    List<Piece> pieces = piecesOf(string);
    boolean gone = pieces != null ? spread(string, pieces, user) : appendBuilder(string, user);
    if (gone) {
      string.remove();
      graph.tidy();
    }
    return gone;
  }

  /** Turning a string into text changes only null, which a copy then spells in the same way. */
  private static boolean absorbChoice(Graph graph, Node choice, Node first, Classes classes) {
    boolean converted = first.opcode == Opcodes.INVOKESTATIC && first.member().equals(TO_TEXT);
    Node string = converted ? first : choice;
    Node user = converted ? consumer(graph, first) : first;
    Concatenation outer = user == null ? null : Concatenation.of(user);
    if (user == null
        || !copies(user, string)
        || choice.inputs.contains(user)
        || !Values.isKnownAs(choice, Piece.STRING.getInternalName(), classes)
        || (outer != null
            && outer.pieces().size() + Choices.MAX_PIECES > Concatenation.MAX_PIECES)) {
      return false;
    }
    spread(string, Choices.split(graph, choice), user);
    string.remove();
    choice.remove();
    graph.tidy();
    return true;
  }

  private static @Nullable List<Piece> piecesOf(Node node) {
    if (node.opcode == Opcodes.INVOKESTATIC
        && node.inputs.size() == 1
        && NUMBER_PRINTERS.contains(node.member().toString())) {
      Type type = Builders.argumentOf(node);
      // Character.toString(int) takes a code point.
      boolean codePoint = node.member().owner().endsWith("Character") && type.equals(Type.INT_TYPE);
      return PRINTED.contains(type) && !codePoint ? List.of(new Piece(node.input(0), type)) : null;
    }
    Concatenation joined = Concatenation.of(node);
    return joined == null || joined.pieces().isEmpty() ? null : joined.pieces();
  }

  private static boolean spread(Node string, List<Piece> pieces, Node user) {
    Concatenation outer = Concatenation.of(user);
    if (outer != null) {
      List<Piece> all = new ArrayList<>();
      outer
          .pieces()
          .forEach(piece -> all.addAll(piece.value() == string ? pieces : List.of(piece)));
      if (all.size() > Concatenation.MAX_PIECES) {
        return false;
      }
      new Concatenation(all).replace(user);
      return true;
    }
    Snippet code = new Snippet(user);
    Node builder = user.input(0);
    for (Piece piece : pieces) {
      builder = piece.appendTo(code, builder);
    }
    code.give(builder);
    code.replace();
    return true;
  }

  /** The inner builder must not change between the two calls, nor a handler tell them apart. */
  private static boolean appendBuilder(Node string, Node user) {
    List<Node> block = string.block().nodes;
    if (!Builders.isAppend(user)
        || !user.catches.isEmpty()
        || block.indexOf(user) != block.indexOf(string) + 1) {
      return false;
    }
    Snippet code = new Snippet(user);
    code.give(Piece.append(code, user.input(0), code.checkNotNull(string.input(0)), SEQUENCE));
    code.replace();
    return true;
  }
}
