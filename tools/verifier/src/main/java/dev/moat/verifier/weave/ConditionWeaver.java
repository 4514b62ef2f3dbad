package dev.moat.verifier.weave;

import dev.moat.verifier.format.ClassCondition;
import dev.moat.verifier.format.Place;
import dev.moat.verifier.probe.ConditionProbe;
import dev.moat.verifier.weave.InsertedCode.Hook;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Shows conditions the receivers of their calls, and what is loaded from their fields. Watching
 * loads rather than stores catches whatever reflection has written. It finds its instructions
 * before the other hooks are woven, and adds its own after them.
 */
final class ConditionWeaver {
  private static final int FIELD_TAG = 9;

  private final MethodNode method;
  private final boolean hasClassLiterals;
  private final List<Use> uses = new ArrayList<>();

  private record Use(AbstractInsnNode instruction, ConditionProbe probe) {}

  ConditionWeaver(ParsedClass type, MethodNode method, Place place, List<ConditionProbe> probes)
      throws Unsupported {
    this.method = method;
    this.hasClassLiterals = (type.node.version & 0xffff) >= Opcodes.V1_5;
    for (ConditionProbe probe : probes) {
      if (probe.condition instanceof ClassCondition.InField field) {
        findLoads(field.name(), probe);
      } else if (probe.condition instanceof ClassCondition.AtCall at
          && at.call().wholeMethod().equals(place)) {
        AbstractInsnNode call = type.at(method, at.call().offset());
        if (call.getOpcode() == Opcodes.INVOKEVIRTUAL
            || call.getOpcode() == Opcodes.INVOKEINTERFACE) {
          uses.add(new Use(call, probe));
        } else {
          // The call of a method reference lies in a class that no agent is shown.
          probe.doubt();
        }
      }
    }
  }

  /** The names of the fields that a class may use. */
  static Set<String> fieldNames(byte[] bytes) {
    ClassReader reader = new ClassReader(bytes);
    char[] buffer = new char[reader.getMaxStringLength()];
    Set<String> names = new HashSet<>();
    for (int item = 1; item < reader.getItemCount(); item++) {
      int offset = reader.getItem(item);
      if (offset != 0 && reader.readByte(offset - 1) == FIELD_TAG) {
        names.add(reader.readUTF8(reader.getItem(reader.readUnsignedShort(offset + 2)), buffer));
      }
    }
    return names;
  }

  private void findLoads(String name, ConditionProbe probe) {
    for (AbstractInsnNode instruction : method.instructions) {
      if (instruction instanceof FieldInsnNode load
          && (load.getOpcode() == Opcodes.GETFIELD || load.getOpcode() == Opcodes.GETSTATIC)
          && load.name.equals(name)
          && Type.getType(load.desc).getSort() >= Type.ARRAY) {
        uses.add(new Use(load, probe));
      }
    }
  }

  void weave() {
    int spare = method.maxLocals;
    for (Use use : uses) {
      if (use.instruction() instanceof MethodInsnNode call) {
        method.instructions.insertBefore(call, showReceiver(call, use.probe(), spare).instructions);
      } else if (use.instruction() instanceof FieldInsnNode load) {
        InsertedCode code = new InsertedCode().op(Opcodes.DUP);
        if (hasClassLiterals) {
          code.add(new LdcInsnNode(Type.getObjectType(load.owner)));
        } else {
          code.op(Opcodes.ACONST_NULL);
        }
        method.instructions.insert(load, code.push(use.probe().number).call(Hook.MET).instructions);
      }
    }
    method.maxStack += uses.isEmpty() ? 0 : InsertedCode.STACK;
  }

  /** The arguments wait in spare locals, which are cleared so that they keep nothing alive. */
  private InsertedCode showReceiver(MethodInsnNode call, ConditionProbe probe, int spare) {
    Type[] arguments = Type.getArgumentTypes(call.desc);
    InsertedCode code = new InsertedCode();
    int local = spare;
    for (int i = arguments.length - 1; i >= 0; i--) {
      code.add(new VarInsnNode(arguments[i].getOpcode(Opcodes.ISTORE), local));
      local += arguments[i].getSize();
    }
    method.maxLocals = Math.max(method.maxLocals, local);
    code.op(Opcodes.DUP).op(Opcodes.ACONST_NULL).push(probe.number).call(Hook.MET);
    for (Type argument : arguments) {
      local -= argument.getSize();
      code.add(new VarInsnNode(argument.getOpcode(Opcodes.ILOAD), local));
      if (argument.getSort() >= Type.ARRAY) {
        code.clear(local);
      }
    }
    return code;
  }
}
