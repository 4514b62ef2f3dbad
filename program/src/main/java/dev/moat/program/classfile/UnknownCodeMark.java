package dev.moat.program.classfile;

import org.jspecify.annotations.Nullable;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.LdcInsnNode;

/**
 * Marks assembled code that must count as unknown code. The mark is an instruction, so that it is
 * part of the body's hash and goes wherever the class file goes.
 */
public final class UnknownCodeMark {
  private static final String PREFIX = "\0unknown code: ";

  private UnknownCodeMark() {}

  /** Must come before any other instruction. */
  public static void write(MethodVisitor code, String cause) {
    code.visitLdcInsn(PREFIX + cause);
    code.visitInsn(Opcodes.POP);
  }

  /** Null if the code has no mark. */
  public static @Nullable String causeIn(Code code) {
    return code.size() > 0
            && code.instruction(0) instanceof LdcInsnNode load
            && load.cst instanceof String text
            && text.startsWith(PREFIX)
        ? text.substring(PREFIX.length())
        : null;
  }
}
