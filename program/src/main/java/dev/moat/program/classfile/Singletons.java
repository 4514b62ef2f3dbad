package dev.moat.program.classfile;

import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Finds the static final fields that hold an object which the class initialiser itself makes, and
 * whose class is therefore known.
 *
 * <pre>{@code
 * static final Comparator<String> BY_LENGTH = (a, b) -> a.length() - b.length();
 * }</pre>
 */
final class Singletons {
  private static final MethodRef INITIALISER = new MethodRef(Types.OBJECT, "<clinit>", "()V");

  private Singletons() {}

  static Map<FieldRef, String> of(ClassFile file) {
    Map<FieldRef, Set<String>> classes = new HashMap<>();
    for (Member member : file.methods()) {
      Code code = file.written(member.ref());
      DefUse uses =
          member.equals(file.method(INITIALISER)) && UnknownCodeMark.causeIn(code) == null
              ? DefUse.of(code)
              : null;
      for (int at = 0; at < code.size(); at++) {
        if (code.instruction(at) instanceof FieldInsnNode store
            && store.getOpcode() == Opcodes.PUTSTATIC) {
          // The store may name the field through a subclass, but then it may also mean another.
          AbstractInsnNode source =
              uses == null || !store.owner.equals(file.name()) ? null : uses.onlyDefinition(at, 0);
          classes
              .computeIfAbsent(
                  new FieldRef(file.name(), store.name, store.desc), key -> new HashSet<>())
              .add(classMadeBy(source, code));
        }
      }
    }
    Map<FieldRef, String> exact = new HashMap<>();
    classes.forEach(
        (field, stored) -> {
          if (stored.size() == 1 && !stored.contains("") && file.declaresFinal(field)) {
            exact.put(field, stored.iterator().next());
          }
        });
    return exact;
  }

  /** Empty if it is not known. */
  private static String classMadeBy(@Nullable AbstractInsnNode source, Code code) {
    if (source instanceof TypeInsnNode made && made.getOpcode() == Opcodes.NEW) {
      return made.desc;
    }
    return code.lambdas().stream()
        .filter(lambda -> code.instruction(lambda.ordinal()).equals(source))
        .map(Lambda::className)
        .findFirst()
        .orElse("");
  }
}
