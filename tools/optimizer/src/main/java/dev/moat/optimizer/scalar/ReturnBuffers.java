package dev.moat.optimizer.scalar;

import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * How a variant returns an object without allocating it. If the object can be only one thing, its
 * first field is the result; otherwise a tag is. The other fields travel in a {@code long[]} and an
 * {@code Object[]} of the caller's. These are written just before the return and read just after,
 * so one pair serves a whole recursion or loop.
 *
 * @param read for each kind of result, the fields that the caller reads; no others are handed back
 */
record ReturnBuffers(
    FactoryMethods.Results results, Map<VirtualKind, List<MemberRef>> read, Type declared) {
  private static final Type NUMBERS = Type.getType(long[].class);
  private static final Type OBJECTS = Type.getType(Object[].class);
  private static final int NULL_TAG = -1;
  private static final int OTHER_TAG = -2;

  List<MemberRef> fields(VirtualKind kind) {
    return read.getOrDefault(kind, List.of());
  }

  /** Whether the result lacks some fields, and so must never be materialised. */
  private boolean isPartial(VirtualKind kind) {
    return !fields(kind).equals(kind.fields());
  }

  private boolean isTagged() {
    return results.nulls()
        || results.other()
        || results.kinds().size() > 1
        || fields(results.kinds().get(0)).isEmpty();
  }

  Type resultType() {
    return isTagged() ? Type.INT_TYPE : fields(results.kinds().get(0)).get(0).type();
  }

  /** The types of the arrays that are needed, which follow the variant's other parameters. */
  List<Type> types() {
    return List.of(NUMBERS, OBJECTS).stream().filter(type -> length(type) > 0).toList();
  }

  private int length(Type array) {
    int length = results.other() && array.equals(OBJECTS) ? 1 : 0;
    for (VirtualKind kind : results.kinds()) {
      length = Math.max(length, buffered(kind, array).size());
    }
    return length;
  }

  private List<MemberRef> buffered(VirtualKind kind, Type array) {
    return fields(kind).stream()
        .skip(isTagged() ? 0 : 1)
        .filter(field -> (Sort.of(field.type()) == Sort.REFERENCE) == array.equals(OBJECTS))
        .toList();
  }

  List<IrNode> allocate(Snippet code) {
    List<IrNode> arrays = new ArrayList<>();
    for (Type type : types()) {
      IrNode array =
          code.add(Op.NEW_ARRAY, Sort.REFERENCE, type.toString(), IrNode.of(length(type)));
      array.pin().marks.add(IrNode.Mark.RETURN_BUFFER);
      arrays.add(array);
    }
    return arrays;
  }

  /** In the variant: stores the fields of a value, and ends with the tag or the first field. */
  void pack(Snippet code, IrNode value, List<IrNode> arrays) {
    for (VirtualKind kind : results.kinds()) {
      Block otherwise = code.whenKind(value, kind);
      for (Type type : types()) {
        List<MemberRef> fields = buffered(kind, type);
        for (int i = 0; i < fields.size(); i++) {
          put(code, array(arrays, type), i, code.load(value, kind, fields.get(i)));
        }
      }
      code.endWith(
          isTagged()
              ? IrNode.of(results.kinds().indexOf(kind))
              : code.load(value, kind, fields(kind).get(0)));
      code.resume(otherwise);
    }
    if (results.nulls()) {
      Block otherwise = code.when(Opcodes.IF_ACMPEQ, value, IrNode.zero(Sort.REFERENCE));
      code.endWith(IrNode.of(NULL_TAG));
      code.resume(otherwise);
    }
    if (results.other()) {
      put(code, array(arrays, OBJECTS), 0, value);
      code.endWith(IrNode.of(OTHER_TAG));
    } else {
      // No bytecode can express this, so the variant stands only if the path is shown to be dead.
      code.add(Op.KEEP_VIRTUAL, Sort.VOID, null, IrNode.zero(Sort.REFERENCE));
      code.fail();
    }
  }

  /** In the caller: rebuilds the value, as a virtual object, from the result and the buffers. */
  void unpack(Snippet code, IrNode result, List<IrNode> arrays) {
    if (results.nulls()) {
      Block otherwise = code.when(Opcodes.IF_ICMPEQ, result, IrNode.of(NULL_TAG));
      code.endWith(IrNode.zero(Sort.REFERENCE));
      code.resume(otherwise);
    }
    if (results.other()) {
      Block otherwise = code.when(Opcodes.IF_ICMPEQ, result, IrNode.of(OTHER_TAG));
      code.endWith(take(code, array(arrays, OBJECTS), 0, declared));
      code.resume(otherwise);
    }
    int last = results.kinds().size() - 1;
    for (int tag = 0; tag < last; tag++) {
      Block otherwise = code.when(Opcodes.IF_ICMPEQ, result, IrNode.of(tag));
      rebuild(code, results.kinds().get(tag), result, arrays);
      code.resume(otherwise);
    }
    rebuild(code, results.kinds().get(last), result, arrays);
  }

  private void rebuild(Snippet code, VirtualKind kind, IrNode result, List<IrNode> arrays) {
    IrNode object = code.add(Op.VIRTUAL, Sort.REFERENCE, kind);
    if (isPartial(kind)) {
      code.add(Op.KEEP_VIRTUAL, Sort.VOID, null, object);
    }
    if (!isTagged()) {
      code.store(object, kind, fields(kind).get(0), result);
    }
    for (Type type : types()) {
      List<MemberRef> fields = buffered(kind, type);
      for (int i = 0; i < fields.size(); i++) {
        MemberRef field = fields.get(i);
        code.store(object, kind, field, take(code, array(arrays, type), i, field.type()));
      }
    }
    code.endWith(object);
  }

  private IrNode array(List<IrNode> arrays, Type type) {
    return arrays.get(types().indexOf(type));
  }

  private static void put(Snippet code, IrNode array, int index, IrNode value) {
    IrNode bits = value;
    if (bits.sort == Sort.FLOAT) {
      bits = code.callStatic("java/lang/Float", "floatToRawIntBits", "(F)I", bits);
    } else if (bits.sort == Sort.DOUBLE) {
      bits = code.callStatic("java/lang/Double", "doubleToRawLongBits", "(D)J", bits);
    }
    if (bits.sort == Sort.INT) {
      bits = code.add(Opcodes.I2L, Sort.LONG, null, bits);
    }
    code.add(bits.sort.opcode(Opcodes.IASTORE), Sort.VOID, null, array, IrNode.of(index), bits);
  }

  private static IrNode take(Snippet code, IrNode array, int index, Type type) {
    Sort sort = Sort.of(type);
    if (sort == Sort.REFERENCE) {
      IrNode value = code.add(Opcodes.AALOAD, sort, null, array, IrNode.of(index));
      put(code, array, index, IrNode.zero(sort));
      return code.cast(value, type.getInternalName());
    }
    IrNode bits = code.add(Opcodes.LALOAD, Sort.LONG, null, array, IrNode.of(index));
    if (sort.size() == 1) {
      bits = code.add(Opcodes.L2I, Sort.INT, null, bits);
    }
    return switch (sort) {
      case FLOAT -> code.callStatic("java/lang/Float", "intBitsToFloat", "(I)F", bits);
      case DOUBLE -> code.callStatic("java/lang/Double", "longBitsToDouble", "(J)D", bits);
      default -> bits;
    };
  }
}
