package dev.moat.optimizer.lift;

import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;

/**
 * Moves each {@code new} to its constructor call, so that no uninitialised object is ever a value.
 * The class is still initialised before the arguments are evaluated.
 */
final class ConstructorFusion {
  private ConstructorFusion() {}

  static void fuse(Graph graph) {
    Map<IrNode, IrNode> constructed = new HashMap<>();
    List<IrNode> nodes = graph.nodes();
    for (IrNode call : nodes) {
      if (!call.isConstructorCall() || call.input(0).opcode == Op.PARAMETER) {
        continue;
      }
      IrNode blank = call.input(0);
      List<IrNode> arguments = call.inputs.subList(1, call.inputs.size());
      IrNode fused =
          new IrNode(Op.CONSTRUCT, Sort.REFERENCE, call.operand, blank.origin, arguments);
      if (blank.opcode != Opcodes.NEW || constructed.put(blank, fused) != null) {
        throw new Bailout("it chooses between constructor calls for one object");
      }
      fused.marks.addAll(blank.marks);
      call.insertBefore(fused).catches.addAll(call.catches);
      call.remove();
    }
    for (IrNode blank : nodes) {
      if (blank.opcode == Opcodes.NEW) {
        IrNode initialize =
            new IrNode(Op.INITIALIZE, Sort.VOID, blank.operand, blank.origin, List.of());
        blank.insertBefore(initialize).catches.addAll(blank.catches);
        blank.replaceWith(constructed.getOrDefault(blank, IrNode.zero(Sort.REFERENCE)));
      }
    }
    graph.normalize();
  }
}
