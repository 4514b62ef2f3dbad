package dev.moat.optimizer.classes;

import dev.moat.optimizer.classes.ClassInfo.Home;
import dev.moat.optimizer.ir.MemberRef;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Tells when the moment at which a class is initialised cannot be observed. */
public final class Initializers {
  private static final Set<String> EFFECT_FREE_PACKAGES = Set.of("java/lang/", "java/util/");

  private final Classes classes;
  private final Map<String, Boolean> effectFree = new HashMap<>();

  Initializers(Classes classes) {
    this.classes = classes;
  }

  /** Whether code that runs in one class may leave out linking and initialising another. */
  public boolean isRedundant(String name, ClassInfo host) {
    return name.equals(host.name())
        || (hasNoEffects(name) && classes.linkage(host).links(name))
        || classes.superclasses(host.name()).contains(name);
  }

  /**
   * Whether a method may use a static member of a class where it only used an instance. An instance
   * can be published by an initialiser that is still running in another thread, or that then fails.
   */
  public boolean allowsStaticUse(ClassInfo owner, Method host) {
    boolean enteredInitialised = host.isStatic() || host.member().isConstructor();
    return (enteredInitialised && host.owner == owner) || hasNoEffects(owner.name());
  }

  /** Whether initialising a class has no effects but to give its own fields constant values. */
  public boolean hasNoEffects(String name) {
    Boolean known = effectFree.get(name);
    if (known == null) {
      known = examine(classes.find(name));
      effectFree.put(name, known);
    }
    return known;
  }

  private boolean examine(@Nullable ClassInfo info) {
    // The class path may hold another version when the program runs.
    if (info == null || info.home == Home.CLASS_PATH) {
      return false;
    }
    if (info.home == Home.JDK && EFFECT_FREE_PACKAGES.contains(info.packageName())) {
      return true;
    }
    Method initializer = info.method("<clinit>", "()V");
    return (initializer == null
            || initializer.instructions().stream().allMatch(at -> isHarmless(at, info)))
        && (info.node.superName == null || hasNoEffects(info.node.superName))
        && info.node.interfaces.stream().allMatch(this::hasNoEffectsAsParent);
  }

  /** An interface is initialised with a class only if it has default methods. */
  public boolean hasNoEffectsAsParent(String name) {
    ClassInfo info = classes.find(name);
    if (info == null) {
      return false;
    }
    boolean hasDefaults =
        info.methods().stream().anyMatch(method -> method.hasCode() && !method.isStatic());
    return (!hasDefaults || info.method("<clinit>", "()V") == null || hasNoEffects(name))
        && info.node.interfaces.stream().allMatch(this::hasNoEffectsAsParent);
  }

  private boolean isHarmless(AbstractInsnNode instruction, ClassInfo owner) {
    if (instruction instanceof FieldInsnNode field) {
      return field.getOpcode() == Opcodes.PUTSTATIC
          && field.owner.equals(owner.name())
          && owner.field(MemberRef.of(field)) != null;
    }
    if (instruction instanceof MethodInsnNode call) {
      return call.owner.equals("java/lang/Class") && call.name.equals("desiredAssertionStatus");
    }
    if (instruction instanceof LdcInsnNode ldc) {
      return ldc.cst instanceof Number
          || ldc.cst instanceof String
          || (ldc.cst instanceof Type type
              && owner.name().startsWith(type.getInternalName())
              && classes.linkage(owner).isPresent(type.getInternalName()));
    }
    int opcode = instruction.getOpcode();
    return opcode <= Opcodes.SIPUSH
        || opcode == Opcodes.IFNE
        || opcode == Opcodes.GOTO
        || opcode == Opcodes.RETURN;
  }

  /** A static field that a host can read so as to initialise its class, or null. */
  public @Nullable MemberRef trigger(String name, ClassInfo host) {
    ClassInfo info = classes.find(name);
    if (info == null || info.home != Home.INPUT) {
      return null;
    }
    Access access = new Access(classes, host);
    for (FieldNode field : info.node.fields) {
      MemberRef member = new MemberRef(name, field.name, field.desc);
      if ((field.access & Opcodes.ACC_STATIC) != 0 && access.allowsField(member)) {
        return member;
      }
    }
    return null;
  }
}
