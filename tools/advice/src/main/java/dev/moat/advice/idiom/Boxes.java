package dev.moat.advice.idiom;

import dev.moat.advice.code.Instruction;
import dev.moat.bytecode.BoxTypes;
import dev.moat.bytecode.LanguageRuntimes;

/** The calls that box and unbox, in Java and in Scala. */
public final class Boxes {
  private static final String SCALA = LanguageRuntimes.SCALA_BOXES.replace('/', '.');

  private Boxes() {}

  public static boolean isBox(String className) {
    return BoxTypes.PRIMITIVE_OF.containsKey(className.replace('.', '/'));
  }

  public static boolean boxes(Instruction call) {
    boolean valueOf =
        isBox(call.owner())
            && call.name().equals("valueOf")
            && call.descriptor().matches("\\([A-Z]\\).*");
    return valueOf || (call.owner().equals(SCALA) && call.name().startsWith("boxTo"));
  }

  public static boolean unboxes(Instruction call) {
    return ((isBox(call.owner()) || call.owner().equals("java.lang.Number"))
            && call.name().endsWith("Value"))
        || (call.owner().equals(SCALA) && call.name().startsWith("unboxTo"));
  }
}
