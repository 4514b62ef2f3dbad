package dev.moat.effects;

import dev.moat.ipo.Engine;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;

/** Tells the fields that can be read without depending on the state of the program. Thread-safe. */
final class FieldKinds {
  /** These are final, and the JDK changes them all the same. */
  private static final Set<String> CHANGED =
      Set.of(
          "java/lang/System#in",
          "java/lang/System#out",
          "java/lang/System#err",
          "java/lang/invoke/CallSite#target",
          "java/lang/invoke/MethodHandle#form");

  private final Engine engine;
  private final Map<String, Set<String>> reassigned = new ConcurrentHashMap<>();

  FieldKinds(Engine engine) {
    this.engine = engine;
  }

  /**
   * Whether a field is declared so, is final, and is written only while its holder is initialised.
   */
  boolean isConstant(FieldRef field) {
    ClassFile owner = engine.program().find(field.owner());
    if (owner == null || !owner.declaresFinal(field)) {
      // Only the flight recorder sets this flag, for which an exception is an event.
      return field.owner().equals(Types.THROWABLE) && field.name().equals("jfrTracing");
    }
    if (engine.program().isJdkClass(owner.name())) {
      return !CHANGED.contains(owner.name() + "#" + field.name());
    }
    return !reassigned
            .computeIfAbsent(owner.name(), name -> reassignedIn(owner))
            .contains(field.name())
        && (!has(field, Opcodes.ACC_STATIC) || engine.typeFlow().isConstant(field));
  }

  boolean has(FieldRef field, int flag) {
    ClassFile owner = engine.program().find(field.owner());
    return owner != null && (owner.fields().getOrDefault(field, 0) & flag) != 0;
  }

  SideEffect.Kind readOf(FieldRef field) {
    return has(field, Opcodes.ACC_VOLATILE) ? SideEffect.Kind.VOLATILE_READ : SideEffect.Kind.READ;
  }

  /** A compiler's tables for an enum and for a switch over one, which no source can name. */
  boolean holdsConstantArray(FieldRef field) {
    return (field.name().equals("$VALUES") || field.name().startsWith("$SwitchMap$"))
        && has(field, Opcodes.ACC_SYNTHETIC)
        && isConstant(field);
  }

  /** In a class file older than Java 9, any method of a class may write its final fields. */
  private static Set<String> reassignedIn(ClassFile file) {
    Set<String> names = new HashSet<>();
    for (Member member : file.methods()) {
      String method = member.ref().name();
      for (AbstractInsnNode instruction : file.written(member.ref()).node().instructions) {
        if ((instruction.getOpcode() == Opcodes.PUTFIELD && !method.equals("<init>"))
            || (instruction.getOpcode() == Opcodes.PUTSTATIC && !method.equals("<clinit>"))) {
          names.add(((FieldInsnNode) instruction).name);
        }
      }
    }
    return names;
  }
}
