package dev.moat.local.run;

import dev.moat.callgraph.Link;
import dev.moat.ipo.query.ClassInField;
import dev.moat.ipo.query.DeclaredField;
import dev.moat.local.code.Routine;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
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
final class Instructions {
  private final Activation call;
  private final Run run;
  private final Memory memory;
  private final Routine routine;

  Instructions(Activation call) {
    this.call = call;
    this.run = call.run;
    this.memory = run.memory;
    this.routine = call.routine;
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
      case AbstractInsnNode.FIELD_INSN -> field(opcode, routine.field(call.at));
      case AbstractInsnNode.METHOD_INSN -> new Invocation(call).invoke(opcode);
      case AbstractInsnNode.INVOKE_DYNAMIC_INSN -> new Invocation(call).invokeDynamic();
      case AbstractInsnNode.JUMP_INSN,
          AbstractInsnNode.TABLESWITCH_INSN,
          AbstractInsnNode.LOOKUPSWITCH_INSN ->
          Branches.follow(call, instruction);
      default -> other(instruction, opcode, call.frame);
    };
  }

  private boolean other(AbstractInsnNode instruction, int opcode, Frame frame) {
    if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
      return loadElement(opcode, frame);
    }
    if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
      return storeElement(opcode, frame);
    }
    if (opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN) {
      call.exit(opcode == Opcodes.IRETURN || opcode == Opcodes.ARETURN ? frame.pop() : Value.ANY);
      return false;
    }
    switch (opcode) {
      case Opcodes.ACONST_NULL -> frame.push(Value.NULL);
      case Opcodes.LDC -> constant(((LdcInsnNode) instruction).cst);
      case Opcodes.IINC -> {
        IincInsnNode increment = (IincInsnNode) instruction;
        Value old = frame.local(increment.var);
        call.setLocal(
            increment.var,
            old.isConstant() ? Value.of(old.constant() + increment.incr) : Value.ANY);
      }
      case Opcodes.NEW, Opcodes.NEWARRAY, Opcodes.ANEWARRAY, Opcodes.MULTIANEWARRAY ->
          Allocation.execute(call, instruction);
      case Opcodes.ARRAYLENGTH -> call.produce(memory.length(memory.use(frame.pop())), 1);
      case Opcodes.INSTANCEOF -> {
        Value tested = frame.pop();
        Value answer = run.types.isInstance(tested, ((TypeInsnNode) instruction).desc);
        if (!answer.isConstant()) {
          memory.use(tested);
        }
        frame.push(answer);
      }
      case Opcodes.MONITORENTER, Opcodes.MONITOREXIT -> memory.touch(frame.pop(), Touch.MONITOR);
      case Opcodes.CHECKCAST -> {
        Value passing = run.types.cast(frame.pop(), ((TypeInsnNode) instruction).desc);
        call.produce(passing, 1);
        return passing.things().length > 0;
      }
      case Opcodes.ATHROW -> {
        call.raise(memory.use(frame.pop()), true);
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
    if (opcode == Opcodes.ALOAD && run.observer != null && call.context.isRoot()) {
      // A variable and its copies are the same value, even where several paths have filled it.
      Value value = call.frame.local(index);
      call.setLocal(index, value.name() == Value.UNNAMED ? value.named(call.at) : value);
    }
    if (opcode <= Opcodes.ALOAD) {
      call.frame.push(call.frame.local(index), wide ? 2 : 1);
    } else {
      call.setLocal(index, call.frame.pop(wide ? 2 : 1));
      if (wide) {
        call.setLocal(index + 1, Value.ANY);
      }
    }
    return true;
  }

  private void constant(Object constant) {
    if (constant instanceof Integer number) {
      call.frame.push(Value.of(number));
    } else if (constant instanceof Number) {
      call.frame.push(Value.ANY, constant instanceof Float ? 1 : 2);
    } else if (constant instanceof ConstantDynamic dynamic) {
      call.produce(memory.unknown(dynamic.getDescriptor()), dynamic.getSize());
    } else if (constant instanceof String) {
      call.produce(Value.of(run.things.constant(Types.STRING)), 1);
    } else {
      boolean literal = constant instanceof Type type && type.getSort() != Type.METHOD;
      call.produce(
          Value.of(literal ? run.things.constant(Types.CLASS) : run.things.shared(Types.OBJECT)),
          1);
    }
  }

  private boolean field(int opcode, FieldRef field) {
    Frame frame = call.frame;
    String descriptor = field.descriptor();
    int size = descriptor.equals("J") || descriptor.equals("D") ? 2 : 1;
    if (opcode == Opcodes.GETSTATIC) {
      call.produce(loadStatic(field), size);
      return true;
    }
    if (opcode == Opcodes.PUTSTATIC) {
      memory.letOut(Arithmetic.fitting(frame.pop(size), descriptor), Route.STATIC, true);
      return true;
    }
    Value stored =
        opcode == Opcodes.PUTFIELD ? Arithmetic.fitting(frame.pop(size), descriptor) : Value.ANY;
    Value base = memory.use(frame.pop());
    FieldRef declared =
        memory.hasLocal(base) ? run.facts.ask(new DeclaredField(field)).orElse(null) : field;
    if (declared == null) {
      memory.letOut(base, Route.UNKNOWN_CALL, true);
      memory.letOut(stored, Route.UNKNOWN_CALL, true);
      call.produce(memory.unknown(descriptor), opcode == Opcodes.GETFIELD ? size : 0);
    } else if (opcode == Opcodes.GETFIELD) {
      load(base, declared, size);
    } else {
      if (!routine.unit().method().isConstructor() || !base.isSameAs(call.receiver)) {
        memory.written(base);
      }
      memory.store(base, declared, stored, true);
    }
    return !base.isNull();
  }

  /** Looking into a class initialiser is too dear for every method. */
  private Value loadStatic(FieldRef field) {
    if (routine.link(call.at) instanceof Link.EmptyArray) {
      return Value.nullable(run.things.emptyArray(field.descriptor()));
    }
    String exact =
        run.isDeep() && field.descriptor().startsWith("L")
            ? run.facts.ask(new ClassInField(field)).orElse(null)
            : null;
    return exact == null
        ? memory.unknownOf(field.type())
        : Value.nullable(run.things.constant(exact));
  }

  private boolean loadElement(int opcode, Frame frame) {
    Value index = frame.pop();
    Value array = memory.use(frame.pop());
    FieldRef element = memory.element(array, index);
    if (opcode == Opcodes.AALOAD) {
      load(array, element, 1);
    } else {
      frame.push(Value.ANY, opcode == Opcodes.LALOAD || opcode == Opcodes.DALOAD ? 2 : 1);
    }
    return !array.isNull();
  }

  private boolean storeElement(int opcode, Frame frame) {
    Value stored = frame.pop(opcode == Opcodes.LASTORE || opcode == Opcodes.DASTORE ? 2 : 1);
    Value index = frame.pop();
    Value array = memory.use(frame.pop());
    FieldRef element = memory.element(array, index);
    memory.written(array);
    if (opcode == Opcodes.AASTORE && stored.isReference()) {
      memory.store(array, element, stored, true);
    }
    return !array.isNull();
  }

  private void load(Value base, FieldRef field, int size) {
    if (run.observer != null && call.context.isRoot()) {
      run.observer.sees(call.at, memory.storeSeen(base, field));
    }
    Value loaded = memory.load(base, field);
    call.produce(loaded.isReference() && loaded.things().length == 0 ? Value.VAGUE : loaded, size);
  }
}
