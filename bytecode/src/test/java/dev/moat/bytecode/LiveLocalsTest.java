package dev.moat.bytecode;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

class LiveLocalsTest {
  private final MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "run", "()V", null, null);

  @Test
  void aStoreEndsTheLifeOfTheOldValue() {
    method.visitVarInsn(Opcodes.ALOAD, 0);
    method.visitVarInsn(Opcodes.ASTORE, 1);
    method.visitIincInsn(2, 1);
    method.visitVarInsn(Opcodes.ALOAD, 1);
    method.visitInsn(Opcodes.ATHROW);
    assertEquals("{0, 2}", LiveLocals.of(method).before(0).toString());
    assertEquals("{1, 2}", LiveLocals.of(method).before(2).toString());
    assertEquals("{1}", LiveLocals.ofReferences(method).before(2).toString());
  }

  @Test
  void aHandlerMaySeeTheValueFromBeforeAStore() {
    Label start = new Label();
    Label end = new Label();
    Label handler = new Label();
    method.visitTryCatchBlock(start, end, handler, null);
    method.visitInsn(Opcodes.ACONST_NULL);
    method.visitLabel(start);
    method.visitVarInsn(Opcodes.ASTORE, 0);
    method.visitLabel(end);
    method.visitInsn(Opcodes.RETURN);
    method.visitLabel(handler);
    method.visitVarInsn(Opcodes.ALOAD, 0);
    method.visitInsn(Opcodes.ATHROW);
    assertEquals("{0}", LiveLocals.of(method).before(0).toString());
  }
}
