package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.passes.Protocols.Role;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Removes a {@code retain} together with the {@code release} that undoes it on each path.
 *
 * <p>Requires that the method created the object, and that up to those releases it has only called
 * neutral methods on it. Then nobody else can see the count, and the count of one from the creation
 * is still there, so none of the releases is the final one.
 */
public final class RetainElision {
  private static final String PASS = "retain";

  /** The state of the object along a path, with respect to the retain being removed. */
  private enum Stage {
    /** Only this method knows it, and its count is at least one. */
    OWNED,
    /** Owned, and retained by the call in question. */
    RETAINED,
    /** Anything may have happened to it. */
    UNKNOWN
  }

  private record Step(Block block, int position, Stage stage) {}

  private final Classes classes;
  private final Protocols protocols;
  private final IrNode retain;
  private final IrNode object;
  private final Map<IrNode, Set<Stage>> releases = new HashMap<>();
  private final Set<IrNode> matched = new LinkedHashSet<>();

  private RetainElision(Classes classes, Protocols protocols, IrNode retain) {
    this.classes = classes;
    this.protocols = protocols;
    this.retain = retain;
    this.object = identity(retain.input(0));
  }

  public static void removePairs(
      Classes classes, Protocols protocols, Graph graph, DecisionLog log) {
    List<IrNode> nodes = graph.nodes();
    // From the last to the first, so that an inner pair is out of the way of an outer one.
    for (int i = nodes.size() - 1; i >= 0; i--) {
      IrNode node = nodes.get(i);
      if (counts(node, Role.RETAIN, protocols, classes) && graph.nodes().contains(node)) {
        try {
          new RetainElision(classes, protocols, node).remove();
          graph.normalize();
          log.rewrote(
              PASS, node, "retain and release", "the object is new, and only neutral calls see it");
        } catch (Bailout e) {
          log.refused(PASS, node, "retain", e.reason());
        }
      }
    }
  }

  private static boolean counts(IrNode node, Role role, Protocols protocols, Classes classes) {
    return isOnReceiver(node)
        && node.inputs.size() == 1
        && protocols.hasRole(node.member(), role, classes);
  }

  private static boolean isOnReceiver(IrNode node) {
    return node.opcode == Opcodes.INVOKEVIRTUAL || node.opcode == Opcodes.INVOKEINTERFACE;
  }

  private boolean counts(IrNode node, Role role) {
    return counts(node, role, protocols, classes);
  }

  /** A neutral method that is given objects could hand its receiver to them. */
  private boolean isNeutral(IrNode node) {
    if (!isOnReceiver(node) || !protocols.hasRole(node.member(), Role.NEUTRAL, classes)) {
      return false;
    }
    return Stream.of(Type.getArgumentTypes(node.member().descriptor()))
        .map(type -> type.getSort() == Type.ARRAY ? type.getElementType() : type)
        .noneMatch(element -> element.getSort() == Type.OBJECT);
  }

  /** Looks through casts, and through calls that return their receiver. */
  private IrNode identity(IrNode value) {
    IrNode node = value.uncast();
    return counts(node, Role.RETAIN) || (isNeutral(node) && returnsOwnType(node.member()))
        ? identity(node.input(0))
        : node;
  }

  private static boolean returnsOwnType(MemberRef method) {
    return method.type().equals(Type.getObjectType(method.owner()));
  }

  private void remove() {
    if (!(Op.isCall(object.opcode) || object.opcode == Op.CONSTRUCT)
        || !protocols.hasRole(object.member(), Role.CREATE, classes)) {
      throw new Bailout("the object is not known to be new, so others may hold it");
    }
    Step start = new Step(object.block(), object.block().nodes.indexOf(object) + 1, Stage.OWNED);
    ControlPaths.closure(List.of(start), this::follow);
    if (matched.isEmpty()
        || matched.stream().anyMatch(node -> releases.getOrDefault(node, Set.of()).size() > 1)) {
      throw new Bailout("no release belongs to it alone");
    }
    matched.forEach(release -> release.replaceWith(IrNode.zero(release.sort)));
    IrNode receiver = retain.input(0);
    if (retain.sort == Sort.REFERENCE) {
      String type = retain.member().type().getInternalName();
      if (!References.isKnownAs(receiver, type, classes)) {
        receiver =
            retain.insertBefore(
                new IrNode(
                    Opcodes.CHECKCAST, Sort.REFERENCE, type, retain.origin, List.of(receiver)));
      }
    }
    retain.replaceWith(receiver);
  }

  private List<Step> follow(Step step) {
    Block block = step.block();
    Stage stage = step.stage();
    for (IrNode node : block.nodes.subList(step.position(), block.nodes.size())) {
      if (stage == Stage.RETAINED && (node == object || node.opcode == Opcodes.RETURN)) {
        throw new Bailout("on some path it is not released");
      }
      if (node == object) {
        return List.of();
      }
      stage = after(node, stage);
    }
    // A retain or release within an owned object's life cannot throw.
    boolean counted =
        block.nodes.stream()
            .anyMatch(
                node -> !node.catches.isEmpty() && (node == retain || matched.contains(node)));
    Stage leaving = stage;
    return (counted ? block.successors : block.exits())
        .stream().map(exit -> new Step(exit, 0, entering(block, exit, leaving))).toList();
  }

  private Stage entering(Block from, Block to, Stage stage) {
    boolean merges = to.phis.stream().anyMatch(phi -> identity(phi.inputFrom(from)) == object);
    return merges ? unknown(stage) : stage;
  }

  private Stage after(IrNode node, Stage stage) {
    if (node.inputs.stream().noneMatch(input -> identity(input) == object)) {
      return stage;
    }
    if (node == retain) {
      if (stage != Stage.OWNED) {
        throw new Bailout("by then the object may be released, retained again or known to others");
      }
      return Stage.RETAINED;
    }
    if (counts(node, Role.RELEASE)) {
      releases.computeIfAbsent(node, key -> new HashSet<>()).add(stage);
      if (stage == Stage.RETAINED) {
        matched.add(node);
        return Stage.OWNED;
      }
      return Stage.UNKNOWN;
    }
    boolean harmless =
        node.opcode == Opcodes.CHECKCAST
            || Op.comparesReferences(node.opcode)
            || (isNeutral(node) && (node.sort != Sort.REFERENCE || returnsOwnType(node.member())))
            || (stage == Stage.OWNED && counts(node, Role.RETAIN));
    return harmless ? stage : unknown(stage);
  }

  private static Stage unknown(Stage stage) {
    if (stage == Stage.RETAINED) {
      throw new Bailout("before the release, the object goes where its count may matter");
    }
    return Stage.UNKNOWN;
  }
}
