package dev.moat.advice.idiom;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.Varargs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Type;

/** String builders, whose methods return their receiver. */
public final class Builders {
  private static final Set<String> TYPES =
      Set.of(
          "java.lang.StringBuilder",
          "java.lang.StringBuffer",
          "java.lang.Appendable",
          "scala.collection.mutable.StringBuilder");
  private static final Set<String> TEXT_MAKERS =
      Set.of("format", "formatted", "valueOf", "concat", "toString", "join");

  private Builders() {}

  public static boolean isBuilder(String type) {
    return TYPES.contains(type);
  }

  public static boolean appends(Instruction call) {
    return isBuilder(call.owner()) && call.name().equals("append");
  }

  /** What made the receiver of a call, looking through a chain of appends; else the call itself. */
  public static Instruction receiverOf(Instruction call) {
    Set<Instruction> seen = new HashSet<>();
    Instruction at = call;
    while (at.hasReceiver() && (at.equals(call) || appends(at)) && seen.add(at)) {
      at = at.operand(0).orElse(at);
    }
    return at;
  }

  /** The uses of an object and of all that its appends return. */
  public static List<Operand> usesOf(Instruction made) {
    List<Operand> uses = new ArrayList<>(made.uses());
    Set<Instruction> seen = new HashSet<>();
    for (int i = 0; i < uses.size(); i++) {
      Operand use = uses.get(i);
      if (use.isReceiver() && appends(use.user()) && seen.add(use.user())) {
        uses.addAll(use.user().uses());
      }
    }
    return uses;
  }

  /** Whether a builder lives within one chain of calls, as that of a {@code +} for Java 8 does. */
  public static boolean isExpression(Instruction builder) {
    return !messageOf(builder).equals(builder);
  }

  /** The {@code toString} of a builder that has exactly one. */
  public static Optional<Instruction> resultOf(Instruction builder) {
    List<Operand> ends =
        usesOf(builder).stream().filter(use -> use.receives(Set.of("toString"))).toList();
    return ends.size() == 1 ? Optional.of(ends.get(0).user()) : Optional.empty();
  }

  public static boolean makesText(Instruction at) {
    return at.isConcat()
        || (TEXT_MAKERS.contains(at.name()) && at.type().equals("java.lang.String"));
  }

  /** The string that a value only serves to make, within one expression; else the value itself. */
  public static Instruction messageOf(Instruction piece) {
    Set<Instruction> seen = new HashSet<>();
    Instruction at = piece;
    while (seen.add(at)) {
      Instruction current = at;
      at =
          Varargs.around(at)
              .map(Varargs::passed)
              .or(at::onlyUse)
              .map(Operand::user)
              .filter(user -> makesText(user) || (appends(user) && user.onlyUse().isPresent()))
              .orElse(current);
    }
    return makesText(at) ? at : piece;
  }

  /** Whether a concatenation runs no code of the program, as that of strings and numbers. */
  public static boolean isPureConcat(Instruction at) {
    return at.isConcat()
        && Arrays.stream(Type.getArgumentTypes(at.descriptor()))
            .allMatch(
                type ->
                    type.getSort() < Type.ARRAY || type.getClassName().equals("java.lang.String"));
  }
}
