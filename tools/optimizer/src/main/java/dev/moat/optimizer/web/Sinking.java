package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.Variable;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Makes a virtual object real just before it escapes. From there on its root is that real object,
 * so however the paths merge or loop, it is made at most once.
 */
public final class Sinking {
  private Sinking() {}

  public static void sink(Graph graph, Use escape, Recipes recipes, Classes classes) {
    recipes.checkNoFence(graph);
    Node root = escape.value().uncast();
    Snippet code = new Snippet(escape.user());
    code.add(Op.HAND_OVER, Sort.VOID, null, root);
    for (Kind kind : escape.kinds()) {
      Block otherwise = code.whenKind(root, kind);
      code.give(recipes.make(code, root, kind));
      code.resume(otherwise);
    }
    code.give(root);
    Node real = code.insert(Sort.REFERENCE);
    graph.relink();
    bypassCasts(graph, root, real.block());
    List<Node> users = new ArrayList<>(graph.usersOf(root));
    // An immutable field can still be read from the virtual object.
    users.removeIf(
        user ->
            root.opcode == Op.VIRTUAL
                && user.opcode == Opcodes.GETFIELD
                && classes.isImmutable(user.member()));
    Variable.addDefinition(root, real, users, List.of());
  }

  /** A cast from before the escape would go on naming the virtual object. */
  private static void bypassCasts(Graph graph, Node root, Block after) {
    List<Node> nodes = graph.nodes();
    for (int i = nodes.size() - 1; i >= 0; i--) {
      Node cast = nodes.get(i);
      if (cast.opcode == Opcodes.CHECKCAST
          && cast.uncast() == root
          && Paths.liveAtStart(cast, nodes).contains(after)) {
        nodes.forEach(
            node -> node.inputs.replaceAll(input -> input == cast ? cast.input(0) : input));
      }
    }
  }
}
