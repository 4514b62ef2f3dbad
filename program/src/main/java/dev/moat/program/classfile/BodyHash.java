package dev.moat.program.classfile;

import dev.moat.bytecode.Jumps;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import java.util.List;
import java.util.function.ToIntFunction;
import org.objectweb.asm.ConstantDynamic;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.IntInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Hashes all that decides a method's flow: owner, name, descriptor, flags, instructions, handlers
 * and bootstrap arguments. It is blind to line numbers, local names and the constant pool's order.
 */
public final class BodyHash {
  /** Leaves out the flags that ASM makes up from attributes, such as {@code Deprecated}. */
  private static final int CLASS_FILE_FLAGS = 0xFFFF;

  private final Encoder out = new Encoder();
  private final ToIntFunction<LabelNode> ordinals;

  private BodyHash(MethodNode method) {
    this.ordinals = Jumps.ordinalsIn(method);
  }

  public static Digest of(Code code) {
    Digest known = code.hash;
    if (known == null) {
      known = compute(code);
      code.hash = known;
    }
    return known;
  }

  private static Digest compute(Code code) {
    MethodNode node = code.node();
    BodyHash hash = new BodyHash(node);
    hash.out.method(code.method()).number(node.access & CLASS_FILE_FLAGS);
    hash.out.number(node.maxLocals).number(node.maxStack).number(code.size());
    for (int ordinal = 0; ordinal < code.size(); ordinal++) {
      hash.instruction(code.instruction(ordinal));
    }
    for (TryCatchBlockNode block : node.tryCatchBlocks) {
      List.of(block.start, block.end, block.handler).forEach(hash::label);
      hash.out.string(block.type);
    }
    return hash.out.toDigest();
  }

  private void instruction(AbstractInsnNode instruction) {
    out.number(instruction.getOpcode());
    if (instruction instanceof VarInsnNode local) {
      out.number(local.var);
    } else if (instruction instanceof MethodInsnNode call) {
      out.string(call.owner).string(call.name).string(call.desc).flag(call.itf);
    } else if (instruction instanceof FieldInsnNode field) {
      out.string(field.owner).string(field.name).string(field.desc);
    } else if (instruction instanceof JumpInsnNode jump) {
      label(jump.label);
    } else if (instruction instanceof TypeInsnNode type) {
      out.string(type.desc);
    } else if (instruction instanceof IntInsnNode push) {
      out.number(push.operand);
    } else if (instruction instanceof LdcInsnNode load) {
      constant(load.cst);
    } else if (instruction instanceof IincInsnNode increment) {
      out.number(increment.var).number(increment.incr);
    } else if (instruction instanceof InvokeDynamicInsnNode call) {
      constant(new ConstantDynamic(call.name, call.desc, call.bsm, call.bsmArgs));
    } else if (instruction instanceof TableSwitchInsnNode table) {
      out.number(table.min).list(Jumps.targetsOf(table), this::label);
    } else if (instruction instanceof LookupSwitchInsnNode lookup) {
      out.list(lookup.keys, key -> out.number(key)).list(Jumps.targetsOf(lookup), this::label);
    } else if (instruction instanceof MultiANewArrayInsnNode matrix) {
      out.string(matrix.desc).number(matrix.dims);
    }
  }

  private void constant(Object value) {
    out.string(value.getClass().getSimpleName());
    if (value instanceof ConstantDynamic dynamic) {
      out.string(dynamic.getName()).string(dynamic.getDescriptor());
      constant(dynamic.getBootstrapMethod());
      out.number(dynamic.getBootstrapMethodArgumentCount());
      for (int i = 0; i < dynamic.getBootstrapMethodArgumentCount(); i++) {
        constant(dynamic.getBootstrapMethodArgument(i));
      }
    } else if (value instanceof Handle handle) {
      out.number(handle.getTag())
          .string(handle.getOwner())
          .string(handle.getName())
          .string(handle.getDesc());
    } else if (value instanceof Double || value instanceof Float) {
      // Their text differs between JDKs.
      out.number(Double.doubleToLongBits(((Number) value).doubleValue()));
    } else {
      out.string(value.toString());
    }
  }

  private void label(LabelNode label) {
    out.number(ordinals.applyAsInt(label));
  }
}
