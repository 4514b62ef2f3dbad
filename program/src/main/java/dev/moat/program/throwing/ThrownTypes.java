package dev.moat.program.throwing;

import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.symbol.Types;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * The types that each {@code throw} of a method may throw, by the definitions that reach it.
 *
 * <pre>{@code
 * throw busy ? new Retry() : failure();  // exactly Retry, or any subtype of the result's type
 * }</pre>
 */
final class ThrownTypes {

  private static final Bound ANY = new Bound(Types.THROWABLE, false);

  private final Code code;
  private final @Nullable DefUse uses;

  /** An object of exactly one class, or else null or any object of a type. */
  record Bound(String name, boolean exact) {}

  ThrownTypes(Code code) {
    this.code = code;
    this.uses = DefUse.of(code);
  }

  /** What the {@code throw} with an ordinal may throw. */
  List<Bound> at(int ordinal) {
    return uses == null
        ? List.of(ANY)
        : uses.definitions(ordinal, 0).stream()
            .map(from -> from < 0 ? ANY : of(code.instruction(from)))
            .toList();
  }

  private static Bound of(AbstractInsnNode definition) {
    if (definition instanceof TypeInsnNode typed) {
      return new Bound(typed.desc, typed.getOpcode() == Opcodes.NEW);
    }
    if (definition instanceof MethodInsnNode call) {
      return new Bound(Type.getReturnType(call.desc).getInternalName(), false);
    }
    return definition instanceof FieldInsnNode load
        ? new Bound(Type.getType(load.desc).getInternalName(), false)
        : ANY;
  }
}
