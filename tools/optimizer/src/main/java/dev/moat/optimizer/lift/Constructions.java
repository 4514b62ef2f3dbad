package dev.moat.optimizer.lift;

import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Sort;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;

/**
 * Moves each {@code new} to its constructor call, so that no uninitialised object is ever a value.
 * The class is still initialised before the arguments are evaluated.
 */
final class Constructions {
  private Constructions() {}

  static void fuse(Graph graph) {
    Map<Node, Node> constructed = new HashMap<>();
    List<Node> nodes = graph.nodes();
    for (Node call : nodes) {
      if (!call.isConstructorCall() || call.input(0).opcode == Op.PARAMETER) {
        continue;
      }
      Node blank = call.input(0);
      List<Node> arguments = call.inputs.subList(1, call.inputs.size());
      Node fused = new Node(Op.CONSTRUCT, Sort.REFERENCE, call.operand, blank.origin, arguments);
      if (blank.opcode != Opcodes.NEW || constructed.put(blank, fused) != null) {
        throw new Refusal("it chooses between constructor calls for one object");
      }
      fused.marks.addAll(blank.marks);
      call.insertBefore(fused).catches.addAll(call.catches);
      call.remove();
    }
    for (Node blank : nodes) {
      if (blank.opcode == Opcodes.NEW) {
        Node initialize =
            new Node(Op.INITIALIZE, Sort.VOID, blank.operand, blank.origin, List.of());
        blank.insertBefore(initialize).catches.addAll(blank.catches);
        blank.replaceWith(constructed.getOrDefault(blank, Node.zero(Sort.REFERENCE)));
      }
    }
    graph.tidy();
  }
}
