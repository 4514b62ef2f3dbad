package dev.moat.optimizer.text;

import static dev.moat.advice.idiom.FormatString.ANY;
import static dev.moat.advice.idiom.FormatString.LINE;
import static dev.moat.advice.idiom.FormatString.NUMBER;
import static dev.moat.advice.idiom.FormatString.PERCENT;
import static java.util.Objects.requireNonNull;

import dev.moat.advice.idiom.FormatString;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Turns {@link String#format} into a concatenation, if the format is constant and has nothing but
 * plain {@code %s}, {@code %d}, {@code %n} and {@code %%}.
 *
 * <p>The call stays on a path of its own, for an argument that turns out to be {@link
 * java.util.Formattable} and for a locale that has digits of its own.
 */
record FormatFolding(Classes classes, Graph graph) {
  private static final String OBJECTS = "[Ljava/lang/Object;";
  private static final Type OBJECT = Type.getType(Object.class);
  private static final Set<MemberRef> METHODS =
      Set.of(
          new MemberRef(
              "java/lang/String",
              "format",
              "(Ljava/lang/String;" + OBJECTS + ")Ljava/lang/String;"),
          new MemberRef("java/lang/String", "formatted", "(" + OBJECTS + ")Ljava/lang/String;"));
  private static final Set<MemberRef> WHOLE_NUMBERS =
      Set.of(
          new MemberRef("java/lang/Integer", "valueOf", "(I)Ljava/lang/Integer;"),
          new MemberRef("java/lang/Long", "valueOf", "(J)Ljava/lang/Long;"));
  private static final String LOCALE = "java/util/Locale";

  static boolean isCall(IrNode node) {
    return Op.isCall(node.opcode) && !node.isPinned() && METHODS.contains(node.member());
  }

  /** Replaces a call, and says whether that could be done. */
  boolean fold(IrNode call) {
    if (!call.input(0).isConstant() || !(call.input(0).operand instanceof String format)) {
      return false;
    }
    if (classes.linkage(call.origin).release().lacks(call.member())) {
      return false;
    }
    FormatString parsed = FormatString.parse(format);
    List<String> parts = parsed.parts();
    List<String> holes = parsed.holes();
    List<IrNode> stores = stores(call, holes.size());
    if (stores == null || parts.size() > Concatenation.MAX_PIECES) {
      return false;
    }
    List<IrNode> arguments = stores.stream().map(store -> store.input(2)).toList();
    for (int i = 0; i < holes.size(); i++) {
      if (!holes.get(i).equals(ANY) && !(holes.get(i).equals(NUMBER) && isBox(arguments.get(i)))) {
        return false;
      }
    }
    IrNode array = call.input(1);
    replace(call, parts, arguments);
    stores.forEach(IrNode::remove);
    array.remove();
    graph.normalize();
    arguments.stream()
        .filter(argument -> isBox(argument) && graph.usersOf(argument).isEmpty())
        .forEach(IrNode::remove);
    graph.normalize();
    return true;
  }

  private static boolean isBox(IrNode value) {
    return value.opcode == Opcodes.INVOKESTATIC && WHOLE_NUMBERS.contains(value.member());
  }

  /** The stores that fill a call's array in order; null if anything else is done with it. */
  private @Nullable List<IrNode> stores(IrNode call, int count) {
    IrNode array = call.input(1);
    if (array.opcode != Op.NEW_ARRAY
        || !array.type().equals(OBJECTS)
        || !array.input(0).isInt(count)) {
      return null;
    }
    List<IrNode> steps = new ArrayList<>(List.of(array));
    steps.addAll(graph.usersOf(array));
    if (steps.size() != count + 2 || steps.get(count + 1) != call) {
      return null;
    }
    List<IrNode> stores = steps.subList(1, count + 1);
    for (int i = 0; i < count; i++) {
      IrNode store = stores.get(i);
      if (store.opcode != Opcodes.AASTORE || store.input(2) == array || !store.input(1).isInt(i)) {
        return null;
      }
    }
    return ControlPaths.runInSequence(steps) ? stores : null;
  }

  private void replace(IrNode call, List<String> parts, List<IrNode> arguments) {
    Snippet code = new Snippet(call);
    List<Block> unusual = new ArrayList<>();
    for (IrNode argument : arguments) {
      if (!isBox(argument) && !isString(argument)) {
        IrNode test = code.add(Opcodes.INSTANCEOF, Sort.INT, "java/util/Formattable", argument);
        unusual.add(code.when(Opcodes.IF_ICMPEQ, test, IrNode.of(0)));
      }
    }
    if (parts.contains(NUMBER)) {
      unusual.add(whenDigitsAreAscii(code));
    }
    List<Piece> pieces = new ArrayList<>();
    int next = 0;
    for (String part : parts) {
      pieces.add(
          switch (part) {
            case ANY, NUMBER -> pieceOf(code, arguments.get(next++));
            case LINE -> lineSeparator(code);
            default -> Piece.of(part.equals(PERCENT) ? "%" : part);
          });
    }
    code.endWith(new Concatenation(pieces).addTo(code));
    if (!unusual.isEmpty()) {
      code.join(unusual);
      code.endWith(code.repeat(List.of(call.input(0), pack(code, arguments))).pin());
    }
    code.replace();
  }

  private boolean isString(IrNode value) {
    return AppendFusion.makesString(value)
        || References.isKnownAs(value, Piece.STRING.getInternalName(), classes);
  }

  private Piece pieceOf(Snippet code, IrNode argument) {
    if (isBox(argument)) {
      return requireNonNull(Piece.of(argument.input(0), BuilderFolding.argumentOf(argument)));
    }
    if (isString(argument)) {
      return new Piece(argument, Piece.STRING);
    }
    // The formatter swallows an IOException, even one from toString, and leaves the piece out.
    Piece.converted(code, argument, OBJECT);
    return new Piece(code.catching("java/io/IOException", Piece.of("").value()), Piece.STRING);
  }

  private static Piece lineSeparator(Snippet code) {
    return new Piece(
        code.callStatic("java/lang/System", "lineSeparator", "()Ljava/lang/String;"), Piece.STRING);
  }

  /** Asking the default locale for its digits allocates, so plain English is not asked. */
  private static Block whenDigitsAreAscii(Snippet code) {
    String category = LOCALE + "$Category";
    MemberRef format = new MemberRef(category, "FORMAT", "L" + category + ";");
    IrNode locale =
        code.callStatic(
            LOCALE,
            "getDefault",
            "(L" + category + ";)L" + LOCALE + ";",
            code.add(Opcodes.GETSTATIC, Sort.REFERENCE, format));
    List<Block> ascii = new ArrayList<>();
    for (String name : List.of("US", "ENGLISH")) {
      MemberRef constant = new MemberRef(LOCALE, name, "L" + LOCALE + ";");
      IrNode english = code.add(Opcodes.GETSTATIC, Sort.REFERENCE, constant);
      IrNode same =
          code.callVirtual(LOCALE, "equals", "(Ljava/lang/Object;)Z", List.of(english, locale));
      ascii.add(code.when(Opcodes.IF_ICMPEQ, same, IrNode.of(0)));
    }
    String symbols = "java/text/DecimalFormatSymbols";
    IrNode current = code.callStatic(symbols, "getInstance", "()L" + symbols + ";");
    IrNode zero = code.callVirtual(symbols, "getZeroDigit", "()C", List.of(current));
    ascii.add(code.when(Opcodes.IF_ICMPNE, zero, IrNode.of('0')));
    Block other = code.pause();
    code.join(ascii);
    return other;
  }

  /** The formatter keeps no box and compares none, so a new one does as well. */
  private static IrNode pack(Snippet code, List<IrNode> arguments) {
    IrNode array = code.add(Op.NEW_ARRAY, Sort.REFERENCE, OBJECTS, IrNode.of(arguments.size()));
    for (int i = 0; i < arguments.size(); i++) {
      IrNode value = arguments.get(i);
      IrNode element = isBox(value) ? code.call(value.opcode, value.member(), value.inputs) : value;
      code.add(Opcodes.AASTORE, Sort.VOID, null, array, IrNode.of(i), element);
    }
    return array;
  }
}
