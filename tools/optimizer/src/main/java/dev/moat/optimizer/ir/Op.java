package dev.moat.optimizer.ir;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * The operations that a node may have besides the JVM's own. Of the JVM's jumps only {@code GOTO},
 * {@code LOOKUPSWITCH} and the two-operand comparisons occur, and {@code RETURN} serves every sort.
 */
public final class Op {
  /** A number, string or null. It belongs to no block. */
  public static final int CONSTANT = 256;

  public static final int PARAMETER = 257;
  public static final int PHI = 258;

  /** The exception, at the start of a block that only exceptions lead to. */
  public static final int CAUGHT = 259;

  /** {@code new} and its constructor call together, at the place of the call. */
  public static final int CONSTRUCT = 260;

  /** Initialises a class, where a {@code new} or a static call did. */
  public static final int INITIALIZE = 261;

  /** A one-dimensional array of any type. */
  public static final int NEW_ARRAY = 262;

  public static final int NULL_CHECK = 263;

  /**
   * A virtual object: a zeroed allocation that scalar replacement is removing. No bytecode can
   * express this.
   */
  public static final int VIRTUAL = 264;

  /**
   * Whether a value is a virtual object of one kind. It is false of every real object, so the code
   * for false must suit any.
   */
  public static final int IS_KIND = 265;

  /** Forbids materialising a virtual object, for example because its lock was dropped. */
  public static final int KEEP_VIRTUAL = 266;

  /** Marks the place where a virtual object is materialised. */
  public static final int MATERIALIZE = 267;

  /** The descriptors of the elements that {@code newarray} names by number, from T_BOOLEAN on. */
  public static final String PRIMITIVE_ARRAYS = "ZCFDBSIJ";

  /** The constants that have an opcode of their own, from {@code ACONST_NULL} on. */
  public static final List<@Nullable Object> SHORT_CONSTANTS =
      Collections.unmodifiableList(
          Stream.<@Nullable Object>of(null, -1, 0, 1, 2, 3, 4, 5, 0L, 1L, 0f, 1f, 2f, 0d, 1d)
              .toList());

  private Op() {}

  public static boolean isCall(int opcode) {
    return opcode >= Opcodes.INVOKEVIRTUAL && opcode <= Opcodes.INVOKEINTERFACE;
  }

  public static boolean isBranch(int opcode) {
    return opcode >= Opcodes.IF_ICMPEQ && opcode <= Opcodes.IF_ACMPNE;
  }

  public static boolean comparesReferences(int opcode) {
    return opcode == Opcodes.IF_ACMPEQ || opcode == Opcodes.IF_ACMPNE;
  }

  public static boolean isArrayLoad(int opcode) {
    return opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD;
  }

  public static boolean isArrayStore(int opcode) {
    return opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE;
  }

  public static boolean isMonitor(int opcode) {
    return opcode == Opcodes.MONITORENTER || opcode == Opcodes.MONITOREXIT;
  }

  /** Arithmetic, conversions and numeric comparisons. */
  public static boolean isArithmetic(int opcode) {
    return opcode >= Opcodes.IADD && opcode <= Opcodes.DCMPG;
  }

  /** The conditional jump that is taken where another is not. Their opcodes come in pairs. */
  public static int negate(int branch) {
    int first = branch >= Opcodes.IFNULL ? Opcodes.IFNULL : Opcodes.IFEQ;
    return (branch - first) % 2 == 0 ? branch + 1 : branch - 1;
  }
}
