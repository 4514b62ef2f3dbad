package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.StackReaders;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Legality;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.inline.Getters;
import dev.moat.optimizer.inline.ParameterChecks;
import dev.moat.optimizer.inline.StandIns;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.web.LoopPeeling;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * One attempt at scalar replacement, on a copy of a method's graph, and the record of what it did.
 */
final class Trial {
  private static final int MAX_REPAIRS = 24;

  final ScalarContext scalar;
  final PassContext context;
  final Method host;
  final Graph graph;
  final TrialPolicy policy;

  /** Whether it did something that a more conservative policy would not have. */
  boolean aggressive;

  /** Whether it failed at an escape that some path avoids. */
  boolean wantedToSink;

  /**
   * The method's own allocations and calls whose object it removed, and whether each is in a loop.
   */
  private final IdentityHashMap<NodeOrigin, Boolean> sites = new IdentityHashMap<>();

  private final Set<IrNode> pinnedBefore = new HashSet<>();
  private final Set<String> removed = new LinkedHashSet<>();
  private final Set<String> expanded = new LinkedHashSet<>();
  private final Set<String> guarded = new LinkedHashSet<>();
  private final Set<String> sunk = new LinkedHashSet<>();

  Trial(ScalarContext scalar, Method host, Graph graph, TrialPolicy policy) {
    this.scalar = scalar;
    this.context = scalar.context();
    this.host = host;
    this.graph = graph;
    this.policy = policy;
    graph.nodes().stream().filter(IrNode::isPinned).forEach(pinnedBefore::add);
  }

  /**
   * Whether an earlier trial left a node as the fallback for real objects. Expanding it again never
   * ends.
   */
  boolean isFallback(IrNode node) {
    return pinnedBefore.contains(node);
  }

  void simplify() {
    ConstantFolder.simplify(graph, host.owner, context.classes());
  }

  ScalarReplacement replacement() {
    return new ScalarReplacement(this, 0);
  }

  /**
   * Removes inlined code that is illegal in the host class, such as the private fields of a list
   * whose iterator is gone.
   */
  void repair() {
    Legality legality = new Legality(context.classes(), host);
    for (int round = 0; ; round++) {
      for (IrNode node : graph.nodes()) {
        // No virtual object is left, so every kind test is false and every marker is stale.
        if (node.opcode == Op.IS_KIND || node.opcode == Op.MATERIALIZE) {
          node.replaceWith(IrNode.of(0));
        }
      }
      simplify();
      Legality.Violation violation = legality.firstViolation(graph);
      if (violation == null) {
        return;
      }
      try {
        if (round == MAX_REPAIRS) {
          throw new Bailout("too much else would have to go");
        }
        repair(violation.node());
      } catch (Bailout e) {
        throw new Bailout(violation.cause());
      }
    }
  }

  private void repair(IrNode node) {
    if (Op.isCall(node.opcode) && StandIns.isAssertion(node.member())) {
      if (!LoopPeeling.peelAround(graph, node)) {
        throw new Bailout("it may be reached");
      }
      graph.normalize();
      return;
    }
    if (StackReaders.namesItsCaller(node)) {
      ParameterChecks.expand(node, context.classes());
      graph.normalize();
      return;
    }
    if (node.opcode == Opcodes.GETFIELD && readThroughGetter(node.member())) {
      return;
    }
    IrNode object = Virtualizable.allocates(node) ? node : newObjectOf(node);
    if (object != null && !object.isPinned()) {
      replacement().replace(object);
    } else if (Op.isCall(node.opcode)) {
      new CallPlanner(this).forced(node).replace(node);
      recordExpanded(node);
      graph.normalize();
    } else {
      throw new Bailout("nothing can be done");
    }
  }

  /** Replaces the loads of a field that is out of reach, and says whether it could. */
  private boolean readThroughGetter(MemberRef field) {
    MemberRef getter = new Getters(context.classes(), host.owner).find(field);
    if (getter == null) {
      return false;
    }
    for (IrNode load : graph.nodes()) {
      if (load.opcode == Opcodes.GETFIELD && load.member().equals(field)) {
        Snippet code = new Snippet(load);
        code.endWith(code.call(Opcodes.INVOKEVIRTUAL, getter, load.inputs));
        code.replace();
      }
    }
    graph.normalize();
    return true;
  }

  private @Nullable IrNode newObjectOf(IrNode node) {
    if (node.inputs.isEmpty() || Op.isCall(node.opcode)) {
      return null;
    }
    return References.sources(node.input(0)).stream()
        .filter(
            source ->
                Virtualizable.find(source, context.classes()) != null
                    || scalar.factories().factory(source) != null)
        .findFirst()
        .orElse(null);
  }

  void recordSite(IrNode node) {
    sites.merge(node.origin.outermost(), ControlPaths.isInLoop(node.block()), Boolean::logicalOr);
  }

  int siteCount() {
    return sites.size();
  }

  boolean gainsInLoop() {
    return sites.containsValue(true);
  }

  void recordRemoved(VirtualKind kind) {
    removed.add(Type.getObjectType(kind.type()).getClassName());
  }

  void recordExpanded(IrNode call) {
    if (!Classes.isPseudoClass(call.member().owner()) && !call.member().isConstructor()) {
      expanded.add(call.member().toString());
    }
  }

  void recordGuard(ReceiverGuard guard) {
    guard.types().forEach(type -> guarded.add(Classes.external(type)));
  }

  void recordSunk(String escape) {
    sunk.add(escape);
  }

  boolean hasSunk() {
    return !sunk.isEmpty();
  }

  /** Why the rewrite is right, for the log. */
  String proof() {
    StringBuilder proof = new StringBuilder("no use of ").append(String.join(", ", removed));
    proof.append(" needs an address");
    if (!expanded.isEmpty()) {
      proof.append(" after expanding ").append(String.join(", ", expanded));
    }
    if (!guarded.isEmpty()) {
      proof.append(" behind a test for ").append(String.join(", ", guarded));
    }
    if (hasSunk()) {
      proof.append(", so it is made only where ").append(String.join(" or ", sunk));
    }
    return proof.toString();
  }
}
