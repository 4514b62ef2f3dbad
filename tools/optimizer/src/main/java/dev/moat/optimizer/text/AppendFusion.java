package dev.moat.optimizer.text;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Removes an intermediate string that only becomes part of a longer one.
 *
 * <pre>{@code
 * out.append(name + ":" + count);  // out.append(name).append(':').append(count)
 * out.append(inner.toString());    // out.append(inner)
 * }</pre>
 */
final class AppendFusion {
  private static final Type SEQUENCE = Type.getType(CharSequence.class);
  private static final Set<String> NUMBER_PRINTERS =
      Set.of(
          "java.lang.String#valueOf",
          "java.lang.Integer#toString",
          "java.lang.Long#toString",
          "java.lang.Character#toString");
  private static final Set<Type> PRINTED = Set.of(Type.INT_TYPE, Type.LONG_TYPE, Type.CHAR_TYPE);

  private static final MemberRef TO_TEXT =
      new MemberRef("java/lang/String", "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;");

  private AppendFusion() {}

  /** Whether a node makes a string that this class may be able to remove. */
  static boolean makesString(IrNode node) {
    return BuilderFolding.isToString(node) || piecesOf(node) != null;
  }

  /** The one node that uses a value, if it does so once for each time that the value is made. */
  static @Nullable IrNode consumer(Graph graph, IrNode value) {
    List<IrNode> users = graph.usersOf(value);
    boolean once =
        users.size() == 1
            && users.get(0).opcode != Op.PHI
            && users.get(0).inputs.stream().filter(value::equals).count() == 1
            && ControlPaths.runInSequence(List.of(value, users.get(0)));
    return once ? users.get(0) : null;
  }

  /** Whether a node only adds the characters of a string to a longer text. */
  static boolean copies(IrNode node, IrNode string) {
    return (BuilderFolding.isAppend(node) && node.input(1) == string)
        || Concatenation.of(node) != null;
  }

  /** Says whether the string is gone. */
  static boolean absorb(Graph graph, IrNode string, Classes classes) {
    IrNode user = consumer(graph, string);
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
      graph.normalize();
    }
    return gone;
  }

  /** {@code String.valueOf} changes only a null string, to the "null" that appending gives too. */
  private static boolean absorbChoice(Graph graph, IrNode choice, IrNode first, Classes classes) {
    boolean converted = first.opcode == Opcodes.INVOKESTATIC && first.member().equals(TO_TEXT);
    IrNode string = converted ? first : choice;
    IrNode user = converted ? consumer(graph, first) : first;
    Concatenation outer = user == null ? null : Concatenation.of(user);
    if (user == null
        || !copies(user, string)
        || choice.inputs.contains(user)
        || !References.isKnownAs(choice, Piece.STRING.getInternalName(), classes)
        || (outer != null
            && outer.pieces().size() + StringPhis.MAX_PIECES > Concatenation.MAX_PIECES)) {
      return false;
    }
    spread(string, StringPhis.split(graph, choice), user);
    string.remove();
    choice.remove();
    graph.normalize();
    return true;
  }

  private static @Nullable List<Piece> piecesOf(IrNode node) {
    if (node.opcode == Opcodes.INVOKESTATIC
        && node.inputs.size() == 1
        && NUMBER_PRINTERS.contains(node.member().toString())) {
      Type type = BuilderFolding.argumentOf(node);
      // Character.toString(int) takes a code point.
      boolean codePoint = node.member().owner().endsWith("Character") && type.equals(Type.INT_TYPE);
      return PRINTED.contains(type) && !codePoint ? List.of(new Piece(node.input(0), type)) : null;
    }
    Concatenation joined = Concatenation.of(node);
    return joined == null || joined.pieces().isEmpty() ? null : joined.pieces();
  }

  private static boolean spread(IrNode string, List<Piece> pieces, IrNode user) {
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
    IrNode builder = user.input(0);
    for (Piece piece : pieces) {
      builder = piece.appendTo(code, builder);
    }
    code.endWith(builder);
    code.replace();
    return true;
  }

  /** The inner builder must not change between the two calls, nor a handler tell them apart. */
  private static boolean appendBuilder(IrNode string, IrNode user) {
    List<IrNode> block = string.block().nodes;
    if (!BuilderFolding.isAppend(user)
        || !user.catches.isEmpty()
        || block.indexOf(user) != block.indexOf(string) + 1) {
      return false;
    }
    Snippet code = new Snippet(user);
    code.endWith(Piece.append(code, user.input(0), code.checkNotNull(string.input(0)), SEQUENCE));
    code.replace();
    return true;
  }
}
