package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Which fields of a call's result are ever read. A variant need not hand back the others.
 *
 * <pre>{@code
 * return locate(key).line();   // only "line" leaves locate, as its result
 * }</pre>
 */
record FieldReads(PassContext context, VirtualKind kind, Set<MemberRef> fields) {
  private static final int MAX_DEPTH = 2;

  /** All the fields of a kind, unless the value is sure to be used for some of them only. */
  static List<MemberRef> of(PassContext context, Graph graph, IrNode value, VirtualKind kind) {
    FieldReads reads = new FieldReads(context, kind, new HashSet<>());
    return kind instanceof VirtualKind.Instance && reads.follow(graph, value, MAX_DEPTH)
        ? kind.fields().stream().filter(reads.fields::contains).toList()
        : kind.fields();
  }

  private boolean follow(Graph graph, IrNode value, int depth) {
    return graph.nodes().stream()
        .filter(user -> user.inputs.stream().anyMatch(input -> input.uncast() == value))
        .allMatch(user -> onlyReads(graph, user, value, depth));
  }

  private boolean onlyReads(Graph graph, IrNode user, IrNode value, int depth) {
    if (user.inputs.stream().skip(1).anyMatch(input -> input.uncast() == value)) {
      return false;
    }
    if (ConstantFolder.checksForNull(user)) {
      return follow(graph, user, depth);
    }
    return switch (user.opcode) {
      case Op.NULL_CHECK, Opcodes.INSTANCEOF, Opcodes.CHECKCAST -> true;
      case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE -> user.input(1).isNull();
      case Opcodes.GETFIELD -> {
        MemberRef field = context.classes().resolveField(user.member());
        if (field != null) {
          fields.add(field);
        }
        yield field != null;
      }
      case Opcodes.INVOKEVIRTUAL, Opcodes.INVOKEINTERFACE -> depth > 0 && followCall(user, depth);
      default -> false;
    };
  }

  private boolean followCall(IrNode call, int depth) {
    Method target = context.callees().target(call, kind);
    Graph body = target == null ? null : context.callees().body(target);
    return target != null
        && body != null
        && !target.has(Opcodes.ACC_SYNCHRONIZED)
        && follow(body, body.parameters().get(0), depth - 1);
  }
}
