package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.SsaVariable;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.List;
import org.objectweb.asm.Opcodes;

/**
 * Materialises a virtual object just before it escapes, as partial escape analysis does. From there
 * on its root is that real object, so however the paths merge or loop, it is allocated at most
 * once.
 */
public final class AllocationSinking {
  private AllocationSinking() {}

  public static void sink(Graph graph, Use escape, Materializer materializer, Classes classes) {
    materializer.checkNoFence(graph);
    IrNode root = escape.value().uncast();
    Snippet code = new Snippet(escape.user());
    code.add(Op.MATERIALIZE, Sort.VOID, null, root);
    for (VirtualKind kind : escape.kinds()) {
      Block otherwise = code.whenKind(root, kind);
      code.endWith(materializer.materialize(code, root, kind));
      code.resume(otherwise);
    }
    code.endWith(root);
    IrNode real = code.insert(Sort.REFERENCE);
    graph.relink();
    bypassCasts(graph, root, real.block());
    List<IrNode> users = new ArrayList<>(graph.usersOf(root));
    // An immutable field can still be read from the virtual object.
    users.removeIf(
        user ->
            root.opcode == Op.VIRTUAL
                && user.opcode == Opcodes.GETFIELD
                && classes.isImmutable(user.member()));
    SsaVariable.addDefinition(root, real, users, List.of());
  }

  /** A cast from before the escape would go on naming the virtual object. */
  private static void bypassCasts(Graph graph, IrNode root, Block after) {
    List<IrNode> nodes = graph.nodes();
    for (int i = nodes.size() - 1; i >= 0; i--) {
      IrNode cast = nodes.get(i);
      if (cast.opcode == Opcodes.CHECKCAST
          && cast.uncast() == root
          && ControlPaths.liveAtStart(cast, nodes).contains(after)) {
        nodes.forEach(
            node -> node.inputs.replaceAll(input -> input == cast ? cast.input(0) : input));
      }
    }
  }
}
