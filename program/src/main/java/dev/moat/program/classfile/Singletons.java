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
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.analysis.Frame;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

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

  private static final long MAX_FRAME_SLOTS = 1_000_000;

  private Singletons() {}

  static Map<FieldRef, String> of(ClassFile file) {
    Map<FieldRef, Set<String>> classes = new HashMap<>();
    for (Member member : file.methods()) {
      Code code = file.written(member.ref());
      @Nullable Frame<SourceValue>[] frames =
          member.equals(file.method(INITIALISER)) ? sources(code) : null;
      for (int at = 0; at < code.size(); at++) {
        if (code.instruction(at) instanceof FieldInsnNode store
            && store.getOpcode() == Opcodes.PUTSTATIC) {
          // The store may name the field through a subclass, but then it may also mean another.
          Frame<SourceValue> frame =
              frames == null || !store.owner.equals(file.name())
                  ? null
                  : frames[code.node().instructions.indexOf(store)];
          classes
              .computeIfAbsent(
                  new FieldRef(file.name(), store.name, store.desc), key -> new HashSet<>())
              .add(frame == null ? "" : classOnTop(frame, code));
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
  private static String classOnTop(Frame<SourceValue> frame, Code code) {
    Set<AbstractInsnNode> sources = frame.getStack(frame.getStackSize() - 1).insns;
    AbstractInsnNode source = sources.size() == 1 ? sources.iterator().next() : null;
    if (source instanceof TypeInsnNode made && made.getOpcode() == Opcodes.NEW) {
      return made.desc;
    }
    return code.lambdas().stream()
        .filter(lambda -> code.instruction(lambda.ordinal()).equals(source))
        .map(Lambda::className)
        .findFirst()
        .orElse("");
  }

  private static @Nullable Frame<SourceValue> @Nullable [] sources(Code code) {
    // A value that went through a local or came from a catch block has no source that counts.
    SourceInterpreter throughDuplicates =
        new SourceInterpreter(Opcodes.ASM9) {
          @Override
          public SourceValue copyOperation(AbstractInsnNode instruction, SourceValue value) {
            return instruction.getOpcode() == Opcodes.DUP
                ? value
                : super.copyOperation(instruction, value);
          }

          @Override
          public SourceValue newExceptionValue(
              TryCatchBlockNode block, Frame<SourceValue> frame, Type type) {
            return new SourceValue(1, block.handler);
          }
        };
    return code.analyse(throughDuplicates, MAX_FRAME_SLOTS);
  }
}
