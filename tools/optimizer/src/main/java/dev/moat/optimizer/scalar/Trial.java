package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Legality;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.inline.Getters;
import dev.moat.optimizer.inline.StandIns;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.web.Unrolling;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** One attempt on a copy of a method's graph, and the record of what it did. */
final class Trial {
  private static final int MAX_REPAIRS = 24;

  final ScalarContext scalar;
  final PassContext context;
  final Method host;
  final Graph graph;
  final Tactic tactic;

  /** Whether it did something that a more frugal tactic would not have. */
  boolean generous;

  /** Whether it failed at an escape that some path avoids. */
  boolean wantedToSink;

  /** The method's own allocations and calls that it took an object from, and if in a loop. */
  private final IdentityHashMap<Origin, Boolean> sites = new IdentityHashMap<>();

  private final Set<Node> pinnedBefore = new HashSet<>();
  private final Set<String> removed = new LinkedHashSet<>();
  private final Set<String> expanded = new LinkedHashSet<>();
  private final Set<String> sunk = new LinkedHashSet<>();

  Trial(ScalarContext scalar, Method host, Graph graph, Tactic tactic) {
    this.scalar = scalar;
    this.context = scalar.context();
    this.host = host;
    this.graph = graph;
    this.tactic = tactic;
    graph.nodes().stream().filter(Node::isPinned).forEach(pinnedBefore::add);
  }

  /** Whether an earlier trial left a node for the real objects. Expanding it again never ends. */
  boolean isLeftOver(Node node) {
    return pinnedBefore.contains(node);
  }

  void simplify() {
    Folder.simplify(graph, host.owner, context.classes());
  }

  Dissolver dissolver() {
    return new Dissolver(this, 0);
  }

  /**
   * Gets rid of what inlining has brought in that the method may not contain, such as the private
   * fields of a list whose iterator is gone.
   */
  void repair() {
    Legality legality = new Legality(context.classes(), host);
    for (int round = 0; ; round++) {
      for (Node node : graph.nodes()) {
        // What is still tested or handed over is real by now.
        if (node.opcode == Op.IS_KIND || node.opcode == Op.HAND_OVER) {
          node.replaceWith(Node.of(0));
        }
      }
      simplify();
      Legality.Fault fault = legality.firstFault(graph);
      if (fault == null) {
        return;
      }
      try {
        if (round == MAX_REPAIRS) {
          throw new Refusal("too much else would have to go");
        }
        repair(fault.node());
      } catch (Refusal e) {
        throw new Refusal(fault.cause());
      }
    }
  }

  private void repair(Node node) {
    if (Op.isCall(node.opcode) && StandIns.isAssertion(node.member())) {
      if (!Unrolling.peelAround(graph, node)) {
        throw new Refusal("it may be reached");
      }
      graph.tidy();
      return;
    }
    if (node.opcode == Opcodes.GETFIELD && readThroughGetter(node.member())) {
      return;
    }
    Node object = Kinds.allocates(node) ? node : newObjectOf(node);
    if (object != null && !object.isPinned()) {
      dissolver().dissolve(object);
    } else if (Op.isCall(node.opcode)) {
      new Calls(this).forced(node).replace(node);
      noteExpanded(node);
      graph.tidy();
    } else {
      throw new Refusal("nothing can be done");
    }
  }

  /** Replaces the loads of a field that is out of reach, and says whether it could. */
  private boolean readThroughGetter(Member field) {
    Member getter = new Getters(context.classes(), host.owner).find(field);
    if (getter == null) {
      return false;
    }
    for (Node load : graph.nodes()) {
      if (load.opcode == Opcodes.GETFIELD && load.member().equals(field)) {
        Snippet code = new Snippet(load);
        code.give(code.call(Opcodes.INVOKEVIRTUAL, getter, load.inputs));
        code.replace();
      }
    }
    graph.tidy();
    return true;
  }

  private @Nullable Node newObjectOf(Node node) {
    if (node.inputs.isEmpty() || Op.isCall(node.opcode)) {
      return null;
    }
    return Values.sources(node.input(0)).stream()
        .filter(
            source ->
                Kinds.find(source, context.classes()) != null
                    || scalar.factories().factory(source) != null)
        .findFirst()
        .orElse(null);
  }

  void noteSite(Node node) {
    sites.merge(node.origin.outermost(), Paths.isInLoop(node.block()), Boolean::logicalOr);
  }

  int siteCount() {
    return sites.size();
  }

  boolean gainsInLoop() {
    return sites.containsValue(true);
  }

  void noteRemoved(Kind kind) {
    removed.add(Type.getObjectType(kind.type()).getClassName());
  }

  void noteExpanded(Node call) {
    if (!Classes.isImaginary(call.member().owner()) && !call.member().isConstructor()) {
      expanded.add(call.member().toString());
    }
  }

  void noteSunk(String escape) {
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
    if (hasSunk()) {
      proof.append(", so it is made only where ").append(String.join(" or ", sunk));
    }
    return proof.toString();
  }
}
