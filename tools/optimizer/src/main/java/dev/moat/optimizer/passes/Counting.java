package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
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
public final class Counting {
  private static final String PASS = "retain";

  /** How far an object has come on a path, as to one retain. */
  private enum Stage {
    /** Only this method knows it, and its count is at least one. */
    OWNED,
    /** Owned, and retained by the call in question. */
    RETAINED,
    /** Anything may have happened to it. */
    LOOSE
  }

  private record Step(Block block, int position, Stage stage) {}

  private final Classes classes;
  private final Protocols protocols;
  private final Node retain;
  private final Node object;
  private final Map<Node, Set<Stage>> releases = new HashMap<>();
  private final Set<Node> matched = new LinkedHashSet<>();

  private Counting(Classes classes, Protocols protocols, Node retain) {
    this.classes = classes;
    this.protocols = protocols;
    this.retain = retain;
    this.object = identity(retain.input(0));
  }

  public static void removePairs(
      Classes classes, Protocols protocols, Graph graph, Journal journal) {
    List<Node> nodes = graph.nodes();
    // From the last to the first, so that an inner pair is out of the way of an outer one.
    for (int i = nodes.size() - 1; i >= 0; i--) {
      Node node = nodes.get(i);
      if (counts(node, Role.RETAIN, protocols, classes) && graph.nodes().contains(node)) {
        try {
          new Counting(classes, protocols, node).remove();
          graph.tidy();
          journal.rewrote(
              PASS, node, "retain and release", "the object is new, and only neutral calls see it");
        } catch (Refusal e) {
          journal.refused(PASS, node, "retain", e.reason());
        }
      }
    }
  }

  private static boolean counts(Node node, Role role, Protocols protocols, Classes classes) {
    return isOnReceiver(node)
        && node.inputs.size() == 1
        && protocols.plays(node.member(), role, classes);
  }

  private static boolean isOnReceiver(Node node) {
    return node.opcode == Opcodes.INVOKEVIRTUAL || node.opcode == Opcodes.INVOKEINTERFACE;
  }

  private boolean counts(Node node, Role role) {
    return counts(node, role, protocols, classes);
  }

  /** A neutral method that is given objects could hand its receiver to them. */
  private boolean isNeutral(Node node) {
    if (!isOnReceiver(node) || !protocols.plays(node.member(), Role.NEUTRAL, classes)) {
      return false;
    }
    return Stream.of(Type.getArgumentTypes(node.member().descriptor()))
        .map(type -> type.getSort() == Type.ARRAY ? type.getElementType() : type)
        .noneMatch(element -> element.getSort() == Type.OBJECT);
  }

  /** Looks through casts, and through calls that return their receiver. */
  private Node identity(Node value) {
    Node node = value.uncast();
    return counts(node, Role.RETAIN) || (isNeutral(node) && returnsOwnType(node.member()))
        ? identity(node.input(0))
        : node;
  }

  private static boolean returnsOwnType(Member method) {
    return method.type().equals(Type.getObjectType(method.owner()));
  }

  private void remove() {
    if (!(Op.isCall(object.opcode) || object.opcode == Op.CONSTRUCT)
        || !protocols.plays(object.member(), Role.CREATE, classes)) {
      throw new Refusal("the object is not known to be new, so others may hold it");
    }
    Step start = new Step(object.block(), object.block().nodes.indexOf(object) + 1, Stage.OWNED);
    Paths.closure(List.of(start), this::follow);
    if (matched.isEmpty()
        || matched.stream().anyMatch(node -> releases.getOrDefault(node, Set.of()).size() > 1)) {
      throw new Refusal("no release belongs to it alone");
    }
    matched.forEach(release -> release.replaceWith(Node.zero(release.sort)));
    Node receiver = retain.input(0);
    if (retain.sort == Sort.REFERENCE) {
      String type = retain.member().type().getInternalName();
      if (!Values.isKnownAs(receiver, type, classes)) {
        receiver =
            retain.insertBefore(
                new Node(
                    Opcodes.CHECKCAST, Sort.REFERENCE, type, retain.origin, List.of(receiver)));
      }
    }
    retain.replaceWith(receiver);
  }

  private List<Step> follow(Step step) {
    Block block = step.block();
    Stage stage = step.stage();
    for (Node node : block.nodes.subList(step.position(), block.nodes.size())) {
      if (stage == Stage.RETAINED && (node == object || node.opcode == Opcodes.RETURN)) {
        throw new Refusal("on some path it is not released");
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
    return merges ? loose(stage) : stage;
  }

  private Stage after(Node node, Stage stage) {
    if (node.inputs.stream().noneMatch(input -> identity(input) == object)) {
      return stage;
    }
    if (node == retain) {
      if (stage != Stage.OWNED) {
        throw new Refusal("by then the object may be released, retained again or known to others");
      }
      return Stage.RETAINED;
    }
    if (counts(node, Role.RELEASE)) {
      releases.computeIfAbsent(node, key -> new HashSet<>()).add(stage);
      if (stage == Stage.RETAINED) {
        matched.add(node);
        return Stage.OWNED;
      }
      return Stage.LOOSE;
    }
    boolean harmless =
        node.opcode == Opcodes.CHECKCAST
            || Op.comparesReferences(node.opcode)
            || (isNeutral(node) && (node.sort != Sort.REFERENCE || returnsOwnType(node.member())))
            || (stage == Stage.OWNED && counts(node, Role.RETAIN));
    return harmless ? stage : loose(stage);
  }

  private static Stage loose(Stage stage) {
    if (stage == Stage.RETAINED) {
      throw new Refusal("before the release, the object goes where its count may matter");
    }
    return Stage.LOOSE;
  }
}
