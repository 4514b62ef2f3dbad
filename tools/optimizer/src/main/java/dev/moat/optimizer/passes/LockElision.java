package dev.moat.optimizer.passes;

import dev.moat.api.Effect;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Removes the locks on objects that no other thread reaches.
 *
 * <p>Requires that each object that the lock may be on is proved to stay in the frame, and goes to
 * no code that uses its monitor: {@code wait}, {@code notify} and {@code holdsLock} need it held.
 */
public record LockElision(PassContext context, Graph graph) {
  private static final String PASS = "lock";
  private static final Set<Effect> LOCKING = Set.of(Effect.LOCKED);

  public void remove(DecisionLog log) {
    List<IrNode> redundant = new ArrayList<>();
    for (IrNode node : graph.nodes()) {
      if (!Op.isMonitor(node.opcode)) {
        continue;
      }
      List<IrNode> objects = References.sources(node.input(0));
      boolean local = objects.stream().allMatch(this::isThreadLocal);
      if (local) {
        redundant.add(node);
      }
      if (node.opcode == Opcodes.MONITORENTER && local) {
        log.rewrote(PASS, node, "lock", "the analysis proves that no other thread reaches it");
      } else if (node.opcode == Opcodes.MONITORENTER
          && objects.stream().anyMatch(LockElision::isNew)) {
        log.refused(PASS, node, "lock", "its object may be shared, or its monitor be used");
      }
    }
    redundant.forEach(IrNode::remove);
    graph.normalize();
  }

  private static boolean isNew(IrNode node) {
    return node.opcode == Op.CONSTRUCT || node.opcode == Op.NEW_ARRAY;
  }

  private boolean isThreadLocal(IrNode object) {
    if (!isNew(object) || context.facts().inFrame(object.origin).isEmpty()) {
      return false;
    }
    if (object.opcode == Op.CONSTRUCT) {
      Method constructor = context.classes().resolve(object.member());
      if (constructor == null || !context.facts().borrows(constructor, 0, LOCKING)) {
        return false;
      }
    }
    return ArrayUses.allUses(graph, object, this::ignoresMonitor);
  }

  private boolean ignoresMonitor(IrNode user, int position) {
    if (Op.isCall(user.opcode)) {
      Method target = context.callees().target(user, null);
      return target != null && context.facts().borrows(target, position, LOCKING);
    }
    boolean stores = user.opcode == Opcodes.PUTFIELD || Op.isArrayStore(user.opcode);
    return (stores && position == 0)
        || Op.isMonitor(user.opcode)
        || Op.isArrayLoad(user.opcode)
        || Op.comparesReferences(user.opcode)
        || user.opcode == Opcodes.GETFIELD
        || user.opcode == Opcodes.ARRAYLENGTH
        || user.opcode == Opcodes.INSTANCEOF;
  }
}
