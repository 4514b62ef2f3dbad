package dev.moat.optimizer.passes;

import com.google.common.collect.Lists;
import dev.moat.api.MethodEffects;
import dev.moat.api.Purity;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Linkage;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.DynamicCall;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.LatePlacement;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * Drops a call whose object nothing uses, and makes one only on the paths that use it, if the
 * effect analysis allows. That is asked only with a profile, which keeps the questions few.
 *
 * <pre>{@code
 * Tree fallback = Tree.of(depth);  // made only if the cache is empty
 * return cached != null ? cached : fallback;
 * }</pre>
 */
public record PureCalls(PassContext context, Method host, DecisionLog log) {
  private static final String PASS = "defer";
  private static final int MAX_CANDIDATES = 32;
  private static final int MAX_CALLEES = 32;

  public void defer(Graph graph) {
    // Even a pure call reads final fields, which a constructor has yet to set.
    if (host.member().isConstructor() || graph.nodes().stream().anyMatch(IrNode::isFence)) {
      return;
    }
    List<IrNode> candidates =
        graph.nodes().stream().filter(this::isCandidate).limit(MAX_CANDIDATES).toList();
    for (IrNode call : Lists.reverse(candidates)) {
      if (!graph.blocks().contains(call.block())) {
        continue;
      }
      boolean isUsed = !graph.usersOf(call).isEmpty();
      LatePlacement placement = new LatePlacement(graph);
      if (isUsed && placement.latest(call) == null) {
        continue;
      }
      String subject = DecisionLog.describe(call);
      if (!isAtMost(isUsed ? Purity.PURE : Purity.READ_ONLY, call)) {
        log.refused(PASS, call, subject, "it may have an effect, read what changes, or not return");
      } else if (isUsed) {
        placement.move(call);
        log.rewrote(PASS, call, subject, "it is pure and returns, and some path never uses it");
      } else {
        call.remove();
        graph.normalize();
        log.rewrote(PASS, call, subject, "it has no effect and returns, and nothing uses it");
      }
    }
  }

  private boolean isCandidate(IrNode node) {
    return Op.isCall(node.opcode)
        && node.sort == Sort.REFERENCE
        && !node.isPinned()
        && context.isHot(node)
        && !ControlPaths.onlyThrows(node.block());
  }

  private boolean isAtMost(Purity purity, IrNode call) {
    return usesNoOptionalType(call, new HashSet<>())
        && context
            .facts()
            .effects(call)
            .filter(MethodEffects::alwaysReturns)
            .filter(effects -> effects.purity().compareTo(purity) <= 0)
            .isPresent();
  }

  /** The analysis takes the class path to be there, but a call may be the test of whether it is. */
  private boolean usesNoOptionalType(IrNode node, Set<Method> seen) {
    Linkage linkage = context.classes().linkage(host.owner);
    if (node.opcode == Opcodes.LDC || node.operand instanceof DynamicCall) {
      return node.operand instanceof DynamicCall site && site.isConcatenation();
    }
    if (node.operand instanceof String type) {
      return linkage.links(type);
    }
    if (!(node.operand instanceof MemberRef member)) {
      return true;
    }
    return linkage.links(member.owner())
        && (!member.descriptor().startsWith("(") || calleeUsesNoOptionalType(node, seen));
  }

  private boolean calleeUsesNoOptionalType(IrNode call, Set<Method> seen) {
    Method resolved = context.classes().resolve(call.member());
    boolean isDirect = call.opcode == Op.CONSTRUCT || call.opcode == Opcodes.INVOKESTATIC;
    Method target = isDirect ? resolved : context.callees().target(call, null);
    if (target == null || context.callees().mayBeAbsent(call) || seen.size() > MAX_CALLEES) {
      return false;
    }
    if (target.owner.home == ClassInfo.Home.JDK || !seen.add(target)) {
      return true;
    }
    Graph body = context.callees().body(target);
    return body != null && body.nodes().stream().allMatch(node -> usesNoOptionalType(node, seen));
  }
}
