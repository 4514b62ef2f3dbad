package dev.moat.program.lower;

import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.FlowBuilder;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;

/**
 * Lowers one {@code invokedynamic} or dynamic constant to the steps that its bootstrap method is
 * specified to link. Any other bootstrap method is unknown code.
 */
final class Bootstraps {
  private static final MethodRef VALUE_OF =
      new MethodRef(Types.STRING, "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;");
  private static final MethodRef HASH_CODE =
      new MethodRef("java/util/Objects", "hashCode", "(Ljava/lang/Object;)I");
  private static final MethodRef EQUALS =
      new MethodRef("java/util/Objects", "equals", "(Ljava/lang/Object;Ljava/lang/Object;)Z");
  private static final MethodRef INT_VALUE = new MethodRef("java/lang/Number", "intValue", "()I");
  private static final int FIRST_GETTER = 2;

  private final FlowBuilder flow;
  private final int at;
  private final int[] arguments;
  private final int result;
  private final List<Step.Handler> handlers;

  Bootstraps(FlowBuilder flow, int at, int[] arguments, int result, List<Step.Handler> handlers) {
    this.flow = flow;
    this.at = at;
    this.arguments = arguments;
    this.result = result == Step.NONE ? flow.newValue() : result;
    this.handlers = handlers;
  }

  void lower(Code code) {
    if (!(code.instruction(at) instanceof InvokeDynamicInsnNode call)) {
      ConstantDynamic constant = (ConstantDynamic) ((LdcInsnNode) code.instruction(at)).cst;
      unknown(constant.getBootstrapMethod(), "()" + constant.getDescriptor());
      return;
    }
    Lambda lambda = code.lambda(at);
    if (lambda != null) {
      lambda(lambda);
      return;
    }
    switch (call.bsm.getOwner()) {
      case "java/lang/invoke/StringConcatFactory" -> concatenation(call);
      case "java/lang/runtime/ObjectMethods" -> recordMethod(call);
      case "java/lang/runtime/SwitchBootstraps" -> patternSwitch(call);
      default -> unknown(call.bsm, call.desc);
    }
  }

  private void lambda(Lambda lambda) {
    if (arguments.length == 0) {
      flow.add(new Step.Shared(at, result, lambda.className()));
      return;
    }
    flow.allocate(at, result, lambda.className());
    for (int i = 0; i < arguments.length; i++) {
      flow.store(at, result, lambda.captureField(i), arguments[i]);
    }
  }

  /** {@code a + ""} may share the bytes of {@code a}, and need not be a new string. */
  private void concatenation(InvokeDynamicInsnNode call) {
    boolean addsText = Site.addsText(call);
    int made = addsText ? result : flow.newValue();
    flow.allocate(at, made, Types.STRING);
    flow.store(at, made, FieldRef.STRING_BYTES, flow.shared(at, null));
    if (!addsText) {
      flow.add(new Step.Merge(at, result, new int[] {made, flow.shared(at, Types.STRING)}));
    }
    Type[] types = Type.getArgumentTypes(call.desc);
    for (int i = 0; i < arguments.length; i++) {
      int text = arguments[i];
      if (text != Step.NONE && !Types.STRING.equals(Types.of(types[i]))) {
        text = flow.newValue();
        callStatic(VALUE_OF, text, arguments[i]);
      }
      if (text != Step.NONE && !addsText) {
        flow.store(at, made, FieldRef.STRING_BYTES, flow.load(at, text, FieldRef.STRING_BYTES));
      }
    }
  }

  private void recordMethod(InvokeDynamicInsnNode call) {
    List<FieldRef> components = new ArrayList<>();
    for (int i = FIRST_GETTER; i < call.bsmArgs.length; i++) {
      if (!(call.bsmArgs[i] instanceof Handle getter) || getter.getTag() != Opcodes.H_GETFIELD) {
        unknown(call.bsm, call.desc);
        return;
      }
      if (Types.ofDescriptor(getter.getDesc()) != null) {
        components.add(new FieldRef(getter.getOwner(), getter.getName(), getter.getDesc()));
      }
    }
    for (FieldRef component : components) {
      int value = flow.load(at, arguments[0], component);
      switch (call.name) {
        case "equals" ->
            callStatic(EQUALS, Step.NONE, value, flow.load(at, arguments[1], component));
        case "hashCode" -> callStatic(HASH_CODE, Step.NONE, value);
        default -> callStatic(VALUE_OF, Step.NONE, value);
      }
    }
    flow.add(new Step.Shared(at, result, Types.STRING));
  }

  /** A switch only tests its selector, unless it compares it with a number. */
  private void patternSwitch(InvokeDynamicInsnNode call) {
    if (Arrays.stream(call.bsmArgs).anyMatch(Number.class::isInstance)) {
      flow.call(
          at, Step.Dispatch.VIRTUAL, INT_VALUE, new int[] {arguments[0]}, Step.NONE, handlers);
    }
  }

  private void callStatic(MethodRef method, int target, int... operands) {
    flow.call(at, Step.Dispatch.STATIC, method, operands, target, handlers);
  }

  private void unknown(Handle bootstrap, String descriptor) {
    MethodRef method = new MethodRef(bootstrap.getOwner(), bootstrap.getName(), descriptor);
    flow.call(at, Step.Dispatch.DYNAMIC, method, arguments, result, handlers);
  }
}
