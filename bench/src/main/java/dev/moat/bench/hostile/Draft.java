package dev.moat.bench.hostile;

import static org.objectweb.asm.Opcodes.ACC_ABSTRACT;
import static org.objectweb.asm.Opcodes.ACC_INTERFACE;
import static org.objectweb.asm.Opcodes.ACC_PUBLIC;
import static org.objectweb.asm.Opcodes.ACC_STATIC;

import java.util.function.Consumer;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.Opcodes;

/** A class that is being written. Its methods all take an object and return one. */
final class Draft {
  static final String OBJECT = "java/lang/Object";
  static final String OBJECT_TYPE = "Ljava/lang/Object;";
  static final String SIGNATURE = "(" + OBJECT_TYPE + ")" + OBJECT_TYPE;

  /** The class that has the method {@code run}, a field {@code next} and a static {@code kept}. */
  static final String MAIN = "Hostile";

  private final ClassWriter writer = new ClassWriter(0);
  private final String name;

  private Draft(int version, int access, String name, String parent, String... interfaces) {
    this.name = name;
    writer.visit(version, access, name, null, parent, interfaces);
  }

  static Draft main() {
    Draft main = ofClass(MAIN, OBJECT);
    main.writer.visitField(ACC_STATIC, "kept", OBJECT_TYPE, null, null);
    main.writer.visitField(ACC_PUBLIC, "next", OBJECT_TYPE, null, null);
    return main.staticMethod("same", code -> code.load(0).giveBack());
  }

  /** Version 5 needs no stack map frames, and allows subroutines. */
  static Draft ofClass(String name, String parent, String... interfaces) {
    return new Draft(Opcodes.V1_5, ACC_PUBLIC, name, parent, interfaces)
        .method(ACC_PUBLIC, "<init>", "()V", code -> code.load(0).init(parent).op(Opcodes.RETURN));
  }

  static Draft ofInterface(String name, String... parents) {
    return new Draft(Opcodes.V1_8, ACC_INTERFACE | ACC_ABSTRACT, name, OBJECT, parents);
  }

  Draft staticMethod(String method, Consumer<Assembly> body) {
    return method(ACC_STATIC, method, SIGNATURE, body);
  }

  Draft instanceMethod(String method, Consumer<Assembly> body) {
    return method(ACC_PUBLIC, method, SIGNATURE, body);
  }

  /** An instance method that no unseen class can override. */
  Draft packageMethod(String method, Consumer<Assembly> body) {
    return method(0, method, SIGNATURE, body);
  }

  private Draft method(int access, String method, String descriptor, Consumer<Assembly> body) {
    Assembly code = new Assembly(writer.visitMethod(access, method, descriptor, null, null));
    body.accept(code);
    code.finish();
    return this;
  }

  String name() {
    return name;
  }

  byte[] toBytes() {
    return writer.toByteArray();
  }
}
