package dev.moat.optimizer.passes;

import com.google.common.collect.LinkedHashMultimap;
import com.google.common.collect.SetMultimap;
import dev.moat.api.Effect;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.objectweb.asm.Opcodes;

/** Whether an array is only read: never written, kept, locked, or told from an equal one. */
record Readers(PassContext context, Graph graph) {
  /** Counts the calls that the analysis proves to only read it. */
  boolean onlyRead(Node array) {
    return allUses(
        graph, array, (user, position) -> reads(user, position) || lends(user, position));
  }

  /** Whether no more than its length and one element are read, with only arithmetic before. */
  boolean readOnce(Node array) {
    List<Node> block = array.block().nodes;
    int first = block.indexOf(array) + 1;
    Node next =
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

  private static boolean isInert(Node node) {
    return Op.isArithmetic(node.opcode)
        || node.opcode == Opcodes.CHECKCAST
        || node.opcode == Opcodes.ARRAYLENGTH;
  }

  static boolean directlyRead(Graph graph, Node array) {
    return allUses(graph, array, Readers::reads);
  }

  /** Whether a test holds of every use of a value, through casts and phis. */
  static boolean allUses(Graph graph, Node value, BiPredicate<Node, Integer> test) {
    // A value may pass through thousands of phis, so the graph is searched only once.
    SetMultimap<Node, Node> users = LinkedHashMultimap.create();
    graph.nodes().forEach(user -> user.inputs.forEach(input -> users.put(input, user)));
    Predicate<Node> forwards = user -> user.opcode == Op.PHI || user.opcode == Opcodes.CHECKCAST;
    for (Node alias :
        Paths.closure(List.of(value), node -> users.get(node).stream().filter(forwards).toList())) {
      for (Node user : users.get(alias)) {
        for (int position = 0; position < user.inputs.size(); position++) {
          if (user.input(position) == alias && !forwards.test(user) && !test.test(user, position)) {
            return false;
          }
        }
      }
    }
    return true;
  }

  private static boolean reads(Node user, int position) {
    return Op.isArrayLoad(user.opcode)
        || user.opcode == Opcodes.ARRAYLENGTH
        || user.opcode == Op.NULL_CHECK
        || Copies.isArrayClone(user)
        || (Op.comparesReferences(user.opcode) && user.input(1 - position).isNull());
  }

  private boolean lends(Node user, int position) {
    Method target = Op.isCall(user.opcode) ? context.callees().target(user, null) : null;
    return target != null && context.facts().borrows(target, position, Set.of(Effect.values()));
  }
}
