package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.lift.Lifter;
import java.util.List;
import org.objectweb.asm.Opcodes;

/** What one method does to the array in a static field. */
final class ArrayUses {
  private ArrayUses() {}

  /** Whether it only reads the array, and puts none in the field that it goes on using. */
  static boolean leaveUnchanged(Method method, Member field, Classes classes) {
    try {
      Graph graph = Lifter.lift(method);
      List<Node> accesses =
          graph.nodes().stream()
              .filter(node -> node.opcode == Opcodes.GETSTATIC || node.opcode == Opcodes.PUTSTATIC)
              .filter(node -> node.member().name().equals(field.name()))
              .filter(node -> field.equals(classes.resolveField(node.member())))
              .toList();
      return accesses.stream().filter(node -> node.opcode == Opcodes.PUTSTATIC).count() <= 1
          && accesses.stream()
              .allMatch(
                  node ->
                      node.opcode == Opcodes.GETSTATIC
                          ? Readers.directlyRead(graph, node)
                          : isLastUseOfNew(graph, node, classes));
    } catch (Refusal e) {
      return false;
    }
  }

  /** Whether a node is given a new array that has only been filled, just before, in its block. */
  private static boolean isLastUseOfNew(Graph graph, Node last, Classes classes) {
    Node array = last.input(0);
    List<Node> block = last.block().nodes;
    return (array.opcode == Op.NEW_ARRAY || returnsNew(array, classes))
        && array.block() == last.block()
        && graph.usersOf(array).stream()
            .allMatch(
                user ->
                    user == last
                        || (Op.isArrayStore(user.opcode)
                            && user.input(2) != array
                            && user.block() == last.block()
                            && block.indexOf(user) < block.indexOf(last)));
  }

  /** Since JDK 15 javac fills the constants of an enum into an array in a method of its own. */
  private static boolean returnsNew(Node call, Classes classes) {
    Method maker = call.opcode == Opcodes.INVOKESTATIC ? classes.resolve(call.member()) : null;
    if (maker == null || !maker.hasCode() || !maker.has(Opcodes.ACC_PRIVATE)) {
      return false;
    }
    Graph body = Lifter.lift(maker);
    Node exit = body.entry.last();
    return exit.opcode == Opcodes.RETURN
        && exit.input(0).opcode == Op.NEW_ARRAY
        && isLastUseOfNew(body, exit, classes);
  }
}
