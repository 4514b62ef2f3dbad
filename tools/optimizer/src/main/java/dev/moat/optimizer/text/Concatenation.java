package dev.moat.optimizer.text;

import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** A call site of {@link java.lang.invoke.StringConcatFactory}, as the pieces that it joins. */
record Concatenation(List<Piece> pieces) {
  /** Well within the factory's limit of 200 slots. */
  static final int MAX_PIECES = 40;

  /** Keeps the recipe within what one constant of a class file holds. */
  private static final int MAX_LITERAL = 500;

  /** For one of these alone the factory may hand out a shared string, such as "true" or "NaN". */
  private static final Set<Type> NAMED =
      Set.of(Type.BOOLEAN_TYPE, Type.FLOAT_TYPE, Type.DOUBLE_TYPE);

  private static final char ARGUMENT = '\1';
  private static final char CONSTANT = '\2';
  static final Handle FACTORY =
      new Handle(
          Opcodes.H_INVOKESTATIC,
          "java/lang/invoke/StringConcatFactory",
          "makeConcatWithConstants",
          "(Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;"
              + "Ljava/lang/String;[Ljava/lang/Object;)Ljava/lang/invoke/CallSite;",
          false);

  /** What a node joins; null unless it is a concatenation of nothing but pieces. */
  static @Nullable Concatenation of(IrNode node) {
    if (!(node.operand instanceof DynamicCall site)
        || !site.bootstrap().equals(FACTORY)
        || !site.type().equals(Piece.STRING)
        || site.arguments().size() != 1
        || !(site.arguments().get(0) instanceof String recipe)
        || recipe.indexOf(CONSTANT) >= 0) {
      return null;
    }
    Type[] types = Type.getArgumentTypes(site.descriptor());
    String[] literals = recipe.split(String.valueOf(ARGUMENT), -1);
    if (literals.length != types.length + 1) {
      return null;
    }
    List<Piece> pieces = new ArrayList<>(List.of(Piece.of(literals[0])));
    for (int i = 0; i < types.length; i++) {
      Piece piece = Piece.of(node.input(i), types[i]);
      if (piece == null) {
        return null;
      }
      pieces.addAll(List.of(piece, Piece.of(literals[i + 1])));
    }
    return new Concatenation(pieces);
  }

  Concatenation {
    pieces = pieces.stream().filter(piece -> !"".equals(piece.literal())).toList();
  }

  /** Puts it in the place of a node. */
  void replace(IrNode place) {
    Snippet code = new Snippet(place);
    code.endWith(addTo(code));
    code.replace();
  }

  IrNode addTo(Snippet code) {
    StringBuilder recipe = new StringBuilder();
    List<Piece> passed = new ArrayList<>();
    for (Piece piece : pieces) {
      String text = piece.literal();
      if (text != null && fitsRecipe(text)) {
        recipe.append(text);
        continue;
      }
      recipe.append(ARGUMENT);
      boolean mayBeShared = pieces.size() == 1 && NAMED.contains(piece.type());
      passed.add(mayBeShared ? Piece.converted(code, piece.value(), piece.type()) : piece);
    }
    Type[] types = passed.stream().map(Piece::type).toArray(Type[]::new);
    String descriptor = Type.getMethodDescriptor(Piece.STRING, types);
    DynamicCall site =
        new DynamicCall(FACTORY.getName(), descriptor, FACTORY, List.of(recipe.toString()));
    List<IrNode> values = passed.stream().map(Piece::value).toList();
    return code.add(Opcodes.INVOKEDYNAMIC, Sort.REFERENCE, site, values);
  }

  private static boolean fitsRecipe(String text) {
    return text.length() <= MAX_LITERAL && text.indexOf(ARGUMENT) < 0 && text.indexOf(CONSTANT) < 0;
  }
}
