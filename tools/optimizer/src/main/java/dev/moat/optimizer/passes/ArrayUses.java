package dev.moat.optimizer.passes;

import dev.moat.api.Effect;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.UseLists;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import org.objectweb.asm.Opcodes;

/** Whether an array is only read: never written, stored, locked or compared by identity. */
record ArrayUses(PassContext context, Graph graph) {
  /** Also allows passing it to a call that the analysis proves only reads it. */
  boolean onlyRead(IrNode array) {
    return allUses(
        graph, array, (user, position) -> reads(user, position) || passesToReader(user, position));
  }

  /** Whether no more than its length and one element are read, with only arithmetic before. */
  boolean readOnce(IrNode array) {
    List<IrNode> block = array.block().nodes;
    int first = block.indexOf(array) + 1;
    IrNode next =
        block.subList(first, block.size()).stream()
            .filter(node -> !isInert(node))
            .findFirst()
            .orElseThrow();
    return graph.nodes().stream()
            .noneMatch(
                phi ->
                    phi.opcode == Op.PHI
                        && phi.inputs.stream().anyMatch(in -> in.uncast() == array))
        && allUses(
            graph,
            array,
            (user, position) ->
                user.opcode == Opcodes.ARRAYLENGTH
                    || (user == next && Op.isArrayLoad(user.opcode)));
  }

  private static boolean isInert(IrNode node) {
    return Op.isArithmetic(node.opcode)
        || node.opcode == Opcodes.CHECKCAST
        || node.opcode == Opcodes.ARRAYLENGTH;
  }

  static boolean directlyRead(Graph graph, IrNode array) {
    return allUses(graph, array, ArrayUses::reads);
  }

  /** Whether a test holds of every use of a value, through casts and phis. */
  static boolean allUses(Graph graph, IrNode value, BiPredicate<IrNode, Integer> test) {
    return new UseLists(graph)
        .through(value, user -> user.opcode == Op.PHI || user.opcode == Opcodes.CHECKCAST).stream()
            .allMatch(use -> test.test(use.user(), use.position()));
  }

  private static boolean reads(IrNode user, int position) {
    return Op.isArrayLoad(user.opcode)
        || user.opcode == Opcodes.ARRAYLENGTH
        || user.opcode == Op.NULL_CHECK
        || CopyElision.isArrayClone(user)
        || (Op.comparesReferences(user.opcode) && user.input(1 - position).isNull());
  }

  private boolean passesToReader(IrNode user, int position) {
    Method target = Op.isCall(user.opcode) ? context.callees().target(user, null) : null;
    return target != null && context.facts().borrows(target, position, Set.of(Effect.values()));
  }
}
