package dev.moat.advice.idiom;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.ProgramCode;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/** Collections, maps and buffers. */
public final class Containers {
  private static final List<String> COLLECTIONS = List.of("java.util.Collection", "java.util.Map");
  private static final Set<String> BUFFERS =
      Set.of("java.io.ByteArrayOutputStream", "java.io.StringWriter", "java.util.BitSet");

  /** Those whose capacity shows in nothing that they do, unlike the order of a hash table. */
  private static final Set<String> ORDERED =
      Set.of(
          "java.util.ArrayList",
          "java.util.ArrayDeque",
          "java.util.LinkedHashMap",
          "java.util.LinkedHashSet",
          "java.io.ByteArrayOutputStream",
          "java.lang.StringBuilder",
          "java.lang.StringBuffer");

  private static final Set<String> READS =
      Set.of(
          "size",
          "isEmpty",
          "get",
          "contains",
          "containsKey",
          "indexOf",
          "iterator",
          "stream",
          "forEach",
          "toArray");

  private Containers() {}

  public static boolean isCollection(String type, ProgramCode code) {
    return COLLECTIONS.stream().anyMatch(root -> code.isSubtype(type, root));
  }

  public static boolean isContainer(String type, ProgramCode code) {
    return BUFFERS.contains(type) || Builders.isBuilder(type) || isCollection(type, code);
  }

  public static boolean hidesCapacity(String type) {
    return ORDERED.contains(type);
  }

  public static boolean isAskedItsCapacity(Instruction container) {
    return Builders.usesOf(container).stream().anyMatch(use -> use.receives(Set.of("capacity")));
  }

  /** Whether a use only reads an array. */
  public static boolean readsArray(Operand use) {
    int opcode = use.user().opcode();
    return opcode == Opcodes.ARRAYLENGTH
        || (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
        || (use.index() == 0 && use.user().member().equals("java.lang.System#arraycopy"));
  }

  /** Whether a use looks as if it only read a collection. */
  public static boolean readsCollection(Operand use) {
    return use.receives(READS) || isCopiedBy(use);
  }

  /** Whether a use pours a collection into another. */
  public static boolean isCopiedBy(Operand use) {
    Instruction call = use.user();
    return !use.isReceiver()
        && call.owner().startsWith("java.util.")
        && Set.of("addAll", "putAll", "copyOf", "<init>").contains(call.name());
  }
}
