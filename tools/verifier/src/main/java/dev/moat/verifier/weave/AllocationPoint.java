package dev.moat.verifier.weave;

import dev.moat.verifier.probe.Source;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.BasicValue;
import org.objectweb.asm.tree.analysis.Frame;

/**
 * A point at which a new object can first be handed to a hook.
 *
 * @param after the instruction that finishes the object
 * @param fetch an instruction that then pushes it
 */
record AllocationPoint(AbstractInsnNode after, AbstractInsnNode fetch) {
  static final String MISMATCH = "its code is not the code that was analysed";

  /** The points of a site. There are none if the object cannot be had, or need not be new. */
  static List<AllocationPoint> ofSite(AbstractInsnNode site, String type, MethodFrames flow)
      throws Unsupported {
    return switch (site.getOpcode()) {
      case Opcodes.NEW -> {
        if (!Type.getObjectType(((TypeInsnNode) site).desc).getClassName().equals(type)) {
          throw new Unsupported(MISMATCH);
        }
        yield constructed(site, flow);
      }
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY -> onStack(site);
      case Opcodes.INVOKEDYNAMIC ->
          isAlwaysNew((InvokeDynamicInsnNode) site) ? onStack(site) : List.of();
      default -> throw new Unsupported(MISMATCH);
    };
  }

  /** The points of the origin of a capture, which may also be a call that allocates. */
  static List<AllocationPoint> ofOrigin(AbstractInsnNode origin, MethodFrames flow) {
    return switch (origin.getOpcode()) {
      case Opcodes.NEW -> constructed(origin, flow);
      case Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY -> onStack(origin);
      case Opcodes.INVOKEDYNAMIC ->
          isAlwaysNew((InvokeDynamicInsnNode) origin) && !isConstructorReference(origin)
              ? onStack(origin)
              : List.of();
      default ->
          origin instanceof MethodInsnNode call && isAlwaysNew(call) ? onStack(call) : List.of();
    };
  }

  static Source.Parts parts(AbstractInsnNode site) {
    if (site instanceof InvokeDynamicInsnNode dynamic && isConcatenation(dynamic)) {
      return Source.Parts.TEXT;
    }
    return site.getOpcode() == Opcodes.MULTIANEWARRAY ? Source.Parts.ROWS : Source.Parts.NONE;
  }

  private static List<AllocationPoint> onStack(AbstractInsnNode instruction) {
    return List.of(new AllocationPoint(instruction, new InsnNode(Opcodes.DUP)));
  }

  private static List<AllocationPoint> constructed(AbstractInsnNode allocation, MethodFrames flow) {
    BasicValue blank = flow.blank(allocation);
    List<AllocationPoint> points = new ArrayList<>();
    for (AbstractInsnNode call : flow.constructorCalls(blank)) {
      Frame<BasicValue> frame = Objects.requireNonNull(flow.before(call));
      int receiver = MethodFrames.receiverIndex(frame, call);
      if (receiver > 0 && frame.getStack(receiver - 1).equals(blank)) {
        points.addAll(onStack(call));
        continue;
      }
      for (int local = 0; local < frame.getLocals(); local++) {
        if (frame.getLocal(local).equals(blank)) {
          points.add(new AllocationPoint(call, new VarInsnNode(Opcodes.ALOAD, local)));
          break;
        }
      }
    }
    return points;
  }

  /** The JDK turns {@code "" + flag} into {@code String.valueOf(flag)}, which gives a constant. */
  private static boolean isAlwaysNew(InvokeDynamicInsnNode dynamic) {
    Type[] operands = Type.getArgumentTypes(dynamic.desc);
    if (!isConcatenation(dynamic)) {
      return operands.length > 0
          && dynamic.bsm.getOwner().equals("java/lang/invoke/LambdaMetafactory");
    }
    boolean hasLiteral = dynamic.bsmArgs.length > 0 && dynamic.bsmArgs[0].toString().length() > 1;
    return operands.length > 1 || (operands.length == 1 && hasLiteral);
  }

  /** A virtual {@code clone} of an object may run an override, which can return anything. */
  private static boolean isAlwaysNew(MethodInsnNode call) {
    if (call.owner.equals("java/lang/reflect/Array")) {
      return call.name.equals("newInstance");
    }
    if (call.owner.equals("java/util/regex/Pattern")) {
      return call.name.equals("matcher");
    }
    if (call.owner.equals("java/lang/String")) {
      return call.name.equals("split");
    }
    return call.name.equals("clone")
        && (call.owner.startsWith("[") || call.getOpcode() == Opcodes.INVOKESPECIAL);
  }

  private static boolean isConcatenation(InvokeDynamicInsnNode dynamic) {
    return dynamic.bsm.getOwner().equals("java/lang/invoke/StringConcatFactory");
  }

  /** The origin {@code Box::new} stands for boxes, which are made in a class that no agent sees. */
  private static boolean isConstructorReference(AbstractInsnNode origin) {
    Object[] arguments = ((InvokeDynamicInsnNode) origin).bsmArgs;
    return arguments.length > 1
        && arguments[1] instanceof Handle handle
        && handle.getTag() == Opcodes.H_NEWINVOKESPECIAL;
  }
}
