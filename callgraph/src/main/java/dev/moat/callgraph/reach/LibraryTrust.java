package dev.moat.callgraph.reach;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.reach.steady.Excuse;
import dev.moat.callgraph.reach.steady.SteadyState;
import dev.moat.callgraph.types.context.KnownValue;
import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * What the steady state assumes of calls whose receiver no user can narrow, since the type or the
 * call lies in a library. A callback that the inputs hand over stays in doubt.
 */
record LibraryTrust(Program program, SeenOverrides overrides) {
  /** Why the unknown targets of a call are not held against it; null if they are. */
  @Nullable Excuse of(TypedBody body, int at, MethodRef method) {
    boolean inLibrary = isInLibrary(body.call().method().owner());
    if (inLibrary && comparesKeys(body, at, method)) {
      return Excuse.of(Excuse.Kind.OTHER_KEY, method);
    }
    ClassFile file = program.find(method.owner());
    boolean seen =
        file != null
            && isInLibrary(file.name())
            && !overrides.of(method).isEmpty()
            && (!file.isAbstract() || (inLibrary && isCallOnPart(body, at)));
    return seen ? Excuse.of(Excuse.Kind.UNSEEN_OVERRIDE, method) : null;
  }

  private boolean isInLibrary(String name) {
    return program.isApplicationClass(name)
        && !program.reported().containsKey(Lambda.hostOrSelf(name));
  }

  /** As in {@code keys[i].equals(key)}, where the class of {@code key} is known. */
  private static boolean comparesKeys(TypedBody body, int at, MethodRef method) {
    List<KnownValue> arguments = body.arguments(at);
    return method.name().equals("equals")
        && List.of(Types.OBJECT, "java/util/Objects").contains(method.owner())
        && arguments.size() == 2
        && arguments.get(0).objects() == null
        && arguments.get(1).objects() != null
        && body.definitions(at, 0).stream()
            .allMatch(from -> from >= 0 && body.instruction(from).getOpcode() == Opcodes.AALOAD);
  }

  /** Whether the receiver is in a final field of an object whose making was not seen. */
  private boolean isCallOnPart(TypedBody body, int at) {
    return body.call().arguments().stream().noneMatch(KnownValue::hasKnownConstructor)
        && SteadyState.isCallOn(
            body, at, field -> requireNonNull(program.find(field.owner())).declaresFinal(field));
  }
}
