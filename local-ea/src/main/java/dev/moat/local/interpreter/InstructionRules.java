package dev.moat.local.interpreter;

import dev.moat.callgraph.Link;
import dev.moat.ipo.query.ClassInField;
import dev.moat.ipo.query.DeclaredField;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** What each instruction does to the frame and the heap. */
final class InstructionRules {
  private final Activation call;
  private final AbstractInterpreter interpreter;
  private final HeapRules rules;
  private final UseRules uses;
  private final MethodCode methodCode;

  InstructionRules(Activation call) {
    this.call = call;
    this.interpreter = call.interpreter;
    this.rules = interpreter.rules;
    this.uses = interpreter.uses;
    this.methodCode = call.methodCode;
  }

  /** Whether the JVM itself may throw at an instruction. */
  static boolean mayFail(int opcode) {
    return (opcode >= Opcodes.IRETURN && opcode < Opcodes.IFNULL)
        || (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD)
        || (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
        || (opcode >= Opcodes.IDIV && opcode <= Opcodes.LREM)
        || opcode == Opcodes.LDC;
  }

  /** Runs an instruction, and tells whether it may fall through to the next. */
  boolean execute(AbstractInsnNode instruction) {
    int opcode = instruction.getOpcode();
    return switch (instruction.getType()) {
      case AbstractInsnNode.VAR_INSN -> variable(opcode, ((VarInsnNode) instruction).var);
      case AbstractInsnNode.FIELD_INSN -> field(opcode, methodCode.field(call.at));
      case AbstractInsnNode.METHOD_INSN -> new CallRule(call).invoke();
      case AbstractInsnNode.INVOKE_DYNAMIC_INSN -> new CallRule(call).invokeDynamic();
      case AbstractInsnNode.JUMP_INSN,
          AbstractInsnNode.TABLESWITCH_INSN,
          AbstractInsnNode.LOOKUPSWITCH_INSN ->
          BranchRule.follow(call, instruction);
      default -> other(instruction, opcode, call.frame);
    };
  }

  private boolean other(AbstractInsnNode instruction, int opcode, AbstractFrame frame) {
    if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
      return loadElement(opcode, frame);
    }
    if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
      return storeElement(opcode, frame);
    }
    if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      call.exit(
          opcode == Opcodes.IRETURN || opcode == Opcodes.ARETURN ? frame.pop() : AbstractValue.ANY);
      return false;
    }
    switch (opcode) {
      case Opcodes.ACONST_NULL -> frame.push(AbstractValue.NULL);
      case Opcodes.LDC -> constant(((LdcInsnNode) instruction).cst);
      case Opcodes.IINC -> {
        IincInsnNode increment = (IincInsnNode) instruction;
        AbstractValue old = frame.local(increment.var);
        call.setLocal(
            increment.var,
            old.isConstant()
                ? AbstractValue.of(old.constant() + increment.incr)
                : AbstractValue.ANY);
      }
      case Opcodes.NEW, Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY ->
          AllocationRule.execute(call, instruction);
      case Opcodes.ARRAYLENGTH -> call.produce(rules.length(uses.use(frame.pop())), 1);
      case Opcodes.INSTANCEOF -> {
        AbstractValue tested = frame.pop();
        AbstractValue answer =
            interpreter.types.isInstance(tested, ((TypeInsnNode) instruction).desc);
        if (!answer.isConstant()) {
          uses.use(tested);
        }
        frame.push(answer);
      }
      case Opcodes.MONITORENTER, Opcodes.MONITOREXIT ->
          uses.addEffects(frame.pop(), ObjectEffect.MONITOR);
      case Opcodes.CHECKCAST -> {
        AbstractValue passing =
            interpreter.types.cast(frame.pop(), ((TypeInsnNode) instruction).desc);
        call.produce(passing, 1);
        return passing.objects().length > 0;
      }
      case Opcodes.ATHROW -> {
        call.raise(uses.use(frame.pop()), true);
        return false;
      }
      default -> Arithmetic.execute(instruction, frame);
    }
    return true;
  }

  private boolean variable(int opcode, int index) {
    boolean wide =
        opcode == Opcodes.LLOAD
            || opcode == Opcodes.DLOAD
            || opcode == Opcodes.LSTORE
            || opcode == Opcodes.DSTORE;
    if (opcode == Opcodes.ALOAD && interpreter.listener != null && call.chain.isRoot()) {
      // A variable and its copies are the same value, even where several paths
      // have filled it.
      AbstractValue value = call.frame.local(index);
      call.setLocal(index, value.name() == AbstractValue.UNNAMED ? value.named(call.at) : value);
    }
    if (opcode <= Opcodes.ALOAD) {
      call.frame.push(call.frame.local(index), wide ? 2 : 1);
    } else {
      call.setLocal(index, call.frame.pop(wide ? 2 : 1));
      if (wide) {
        call.setLocal(index + 1, AbstractValue.ANY);
      }
    }
    return true;
  }

  private void constant(Object constant) {
    if (constant instanceof Integer number) {
      call.frame.push(AbstractValue.of(number));
    } else if (constant instanceof Number) {
      call.frame.push(AbstractValue.ANY, constant instanceof Float ? 1 : 2);
    } else if (constant instanceof ConstantDynamic dynamic) {
      call.produce(rules.unknown(dynamic.getDescriptor()), dynamic.getSize());
    } else if (constant instanceof String) {
      call.produce(AbstractValue.of(interpreter.objects.constant(Types.STRING)), 1);
    } else {
      boolean literal = constant instanceof Type type && type.getSort() != Type.METHOD;
      call.produce(
          AbstractValue.of(
              literal
                  ? interpreter.objects.constant(Types.CLASS)
                  : interpreter.objects.shared(Types.OBJECT)),
          1);
    }
  }

  private boolean field(int opcode, FieldRef field) {
    AbstractFrame frame = call.frame;
    String descriptor = field.descriptor();
    int size = descriptor.equals("J") || descriptor.equals("D") ? 2 : 1;
    if (opcode == Opcodes.GETSTATIC) {
      call.produce(loadStatic(field), size);
      return true;
    }
    if (opcode == Opcodes.PUTSTATIC) {
      rules.letEscape(Arithmetic.fitting(frame.pop(size), descriptor), EscapeRoute.STATIC, true);
      return true;
    }
    AbstractValue stored =
        opcode == Opcodes.PUTFIELD
            ? Arithmetic.fitting(frame.pop(size), descriptor)
            : AbstractValue.ANY;
    AbstractValue base = uses.use(frame.pop());
    FieldRef declared =
        rules.hasLocal(base) ? interpreter.facts.ask(new DeclaredField(field)).orElse(null) : field;
    if (declared == null) {
      rules.letEscape(base, EscapeRoute.UNKNOWN_CALL, true);
      rules.letEscape(stored, EscapeRoute.UNKNOWN_CALL, true);
      call.produce(rules.unknown(descriptor), opcode == Opcodes.GETFIELD ? size : 0);
    } else if (opcode == Opcodes.GETFIELD) {
      load(base, declared, size);
    } else {
      if (!methodCode.context().method().isConstructor() || !base.isSameAs(call.receiver)) {
        uses.written(base);
      }
      rules.store(base, declared, stored, true);
    }
    return !base.isNull();
  }

  /**
   * Looking into a class initialiser is too costly for every method, so only deep inlining does.
   */
  private AbstractValue loadStatic(FieldRef field) {
    if (methodCode.link(call.at) instanceof Link.EmptyArray) {
      return AbstractValue.nullable(interpreter.objects.emptyArray(field.descriptor()));
    }
    String exact =
        interpreter.isDeep() && field.descriptor().startsWith("L")
            ? interpreter.facts.ask(new ClassInField(field)).orElse(null)
            : null;
    return exact == null
        ? rules.unknownOf(field.type())
        : AbstractValue.nullable(interpreter.objects.constant(exact));
  }

  private boolean loadElement(int opcode, AbstractFrame frame) {
    AbstractValue index = frame.pop();
    AbstractValue array = uses.use(frame.pop());
    FieldRef element = uses.element(array, index);
    if (opcode == Opcodes.AALOAD) {
      load(array, element, 1);
    } else {
      frame.push(AbstractValue.ANY, opcode == Opcodes.LALOAD || opcode == Opcodes.DALOAD ? 2 : 1);
    }
    return !array.isNull();
  }

  private boolean storeElement(int opcode, AbstractFrame frame) {
    AbstractValue stored =
        frame.pop(opcode == Opcodes.LASTORE || opcode == Opcodes.DASTORE ? 2 : 1);
    AbstractValue index = frame.pop();
    AbstractValue array = uses.use(frame.pop());
    FieldRef element = uses.element(array, index);
    uses.written(array);
    if (opcode == Opcodes.AASTORE && stored.isReference()) {
      rules.store(array, element, stored, true);
    }
    return !array.isNull();
  }

  private void load(AbstractValue base, FieldRef field, int size) {
    if (interpreter.listener != null && call.chain.isRoot()) {
      interpreter.listener.reachingStore(call.at, rules.reachingStore(base, field));
    }
    AbstractValue loaded = rules.load(base, field);
    call.produce(
        loaded.isReference() && loaded.objects().length == 0 ? AbstractValue.UNTRACKED : loaded,
        size);
  }
}
