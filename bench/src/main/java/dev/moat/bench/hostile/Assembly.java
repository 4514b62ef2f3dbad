package dev.moat.bench.hostile;

import static dev.moat.bench.hostile.Draft.MAIN;
import static dev.moat.bench.hostile.Draft.OBJECT_TYPE;
import static dev.moat.bench.hostile.Draft.SIGNATURE;

import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * The code of a method that is being written. It counts its own locals, since ASM's count is itself
 * slow on these shapes.
 */
final class Assembly {
  private static final int WORKING_STACK = 4;

  final MethodVisitor out;
  private int locals = 2;
  private int waiting;

  Assembly(MethodVisitor out) {
    this.out = out;
    out.visitCode();
  }

  /** The bytes of code so far. */
  int size() {
    return mark(new Label()).getOffset();
  }

  Label mark(Label label) {
    out.visitLabel(label);
    return label;
  }

  Assembly op(int opcode) {
    out.visitInsn(opcode);
    return this;
  }

  Assembly jump(int opcode, Label target) {
    out.visitJumpInsn(opcode, target);
    return this;
  }

  /** Jumps on a condition that no analysis can fold. */
  Assembly maybeJump(Label target) {
    return load(0).jump(Opcodes.IFNULL, target);
  }

  Assembly load(int local) {
    out.visitVarInsn(Opcodes.ALOAD, local);
    return this;
  }

  Assembly store(int local) {
    locals = Math.max(locals, local + 1);
    out.visitVarInsn(Opcodes.ASTORE, local);
    return this;
  }

  /** Notes that the value on top stays on the stack. */
  Assembly leave() {
    waiting++;
    return this;
  }

  Assembly make(String type) {
    out.visitTypeInsn(Opcodes.NEW, type);
    return op(Opcodes.DUP).init(type);
  }

  Assembly init(String type) {
    out.visitMethodInsn(Opcodes.INVOKESPECIAL, type, "<init>", "()V", false);
    return this;
  }

  Assembly cast(String type) {
    out.visitTypeInsn(Opcodes.CHECKCAST, type);
    return this;
  }

  Assembly call(int opcode, String owner, String method) {
    out.visitMethodInsn(opcode, owner, method, SIGNATURE, opcode == Opcodes.INVOKEINTERFACE);
    return this;
  }

  Assembly call(String owner, String method) {
    return call(Opcodes.INVOKESTATIC, owner, method);
  }

  /** Makes an object that holds a local. */
  Assembly wrap(int local) {
    make(MAIN).op(Opcodes.DUP).load(local);
    out.visitFieldInsn(Opcodes.PUTFIELD, MAIN, "next", OBJECT_TYPE);
    return this;
  }

  /** Stores the value on top in a static field. */
  Assembly keep() {
    out.visitFieldInsn(Opcodes.PUTSTATIC, MAIN, "kept", OBJECT_TYPE);
    return this;
  }

  void giveBack() {
    op(Opcodes.ARETURN);
  }

  void finish() {
    out.visitMaxs(WORKING_STACK + waiting, locals);
    out.visitEnd();
  }
}
