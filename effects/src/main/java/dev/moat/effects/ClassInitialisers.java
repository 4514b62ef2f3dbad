package dev.moat.effects;

import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/** Which class initialisers an instruction may start (JVMS 5.5). Those of the JDK do not count. */
final class ClassInitialisers {
  private static final MethodRef INITIALISER = new MethodRef(Types.OBJECT, "<clinit>", "()V");

  private ClassInitialisers() {}

  static MethodRef of(String className) {
    return INITIALISER.withOwner(className);
  }

  static List<String> triggeredAt(Program program, Code code, int at) {
    AbstractInsnNode instruction = code.instruction(at);
    int opcode = instruction.getOpcode();
    Lambda lambda = instruction instanceof InvokeDynamicInsnNode ? code.lambda(at) : null;
    String used = lambda == null ? null : lambda.className();
    if (opcode == Opcodes.NEW) {
      used = ((TypeInsnNode) instruction).desc;
    } else if (opcode == Opcodes.INVOKESTATIC && instruction instanceof MethodInsnNode call) {
      Member member = program.hierarchy().resolve(MethodRef.of(call));
      used = member == null ? null : member.ref().owner();
    } else if ((opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC)
        && instruction instanceof FieldInsnNode access) {
      FieldRef field = program.hierarchy().resolve(FieldRef.of(access));
      used = field == null ? null : field.owner();
    }
    return used == null ? List.of() : triggeredBy(program, used);
  }

  /**
   * The classes with an initialiser that are initialised along with one, itself included. A missing
   * supertype may have one.
   */
  static List<String> triggeredBy(Program program, String className) {
    ClassFile used = program.find(className);
    boolean alone = used != null && used.isInterface();
    return (alone ? Set.of(className) : program.hierarchy().ancestry(className).names())
        .stream()
            .filter(
                name -> {
                  ClassFile file = program.find(name);
                  return file == null
                      || (program.isApplicationClass(name)
                          && file.method(INITIALISER) != null
                          && (alone || !file.isInterface() || hasDefaults(file)));
                })
            .sorted()
            .toList();
  }

  /** Whether the initialisation of a class is sure to have begun once a method runs. */
  static boolean hasBegun(Program program, String className, MethodRef running) {
    String owner = Objects.requireNonNullElse(Lambda.hostOf(running.owner()), running.owner());
    Member member = program.declaration(running);
    // An interface's abstract method runs as code of a class, which may never use the interface.
    return member != null
        && !member.isAbstract()
        && program.hierarchy().ancestry(owner).chain().stream()
            .anyMatch(file -> file.name().equals(className));
  }

  private static boolean hasDefaults(ClassFile file) {
    return file.methods().stream().anyMatch(method -> !method.isAbstract() && !method.isStatic());
  }
}
