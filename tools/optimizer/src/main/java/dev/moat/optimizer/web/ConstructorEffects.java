package dev.moat.optimizer.web;

import dev.moat.bytecode.LanguageRuntimes;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * The effects of a constructor that materialisation may safely run again: it only checks its
 * arguments, sets fields, and perhaps ends with a fence. Values are nodes of the constructor's own
 * body.
 */
final class ConstructorEffects {
  private static final int MAX_DEPTH = 8;

  /** What is put in each field. */
  final Map<MemberRef, IrNode> assigned = new HashMap<>();

  /** The parameters on which it may depend whether the constructor throws. */
  final Set<IrNode> checked = new HashSet<>();

  private final Classes classes;
  private final Callees callees;

  private ConstructorEffects(Classes classes, Callees callees) {
    this.classes = classes;
    this.callees = callees;
  }

  /** Null if the constructor does anything else. */
  static @Nullable ConstructorEffects of(
      Method constructor, Graph body, Classes classes, Callees callees) {
    ConstructorEffects effects = new ConstructorEffects(classes, callees);
    return effects.follow(constructor, body.parameters(), MAX_DEPTH) ? effects : null;
  }

  /** Whether a node is one of the fences with which a constructor publishes its object. */
  static boolean isFence(IrNode node) {
    return node.opcode == Opcodes.INVOKESTATIC
        && node.member().name().endsWith("Fence")
        && Set.of("java/lang/invoke/VarHandle", LanguageRuntimes.SCALA_STATICS)
            .contains(node.member().owner());
  }

  /** Whether every object of a class goes through one constructor, and keeps what that set. */
  static boolean isOnlyInitializer(Method constructor, Classes classes, Callees callees) {
    for (Method other : constructor.owner.methods()) {
      if (other == constructor || !other.member().isConstructor()) {
        continue;
      }
      Graph body = callees.body(other);
      if (body == null || body.nodes().stream().anyMatch(node -> bypasses(node, other, classes))) {
        return false;
      }
    }
    return true;
  }

  private static boolean bypasses(IrNode node, Method constructor, Classes classes) {
    if (node.opcode == Opcodes.PUTFIELD) {
      return classes.isImmutable(node.member());
    }
    return node.isConstructorCall() && !node.member().owner().equals(constructor.owner.name());
  }

  private boolean follow(Method constructor, List<IrNode> arguments, int depth) {
    if (ConstantFolder.TRIVIAL_BASES.contains(constructor.owner.name())) {
      return true;
    }
    Graph body = callees.body(constructor);
    List<IrNode> steps = body == null || depth == 0 ? null : normalPath(body);
    if (body == null || steps == null) {
      return false;
    }
    for (IrNode node : steps) {
      List<IrNode> inputs = node.inputs.stream().map(input -> origin(input, arguments)).toList();
      if (isCheck(node)) {
        inputs.stream().filter(input -> input.opcode == Op.PARAMETER).forEach(checked::add);
      } else if (!hasNoEffect(node)
          && !(node.inputs.indexOf(body.parameters().get(0)) == 0 && sets(node, inputs, depth))) {
        return false;
      }
    }
    return true;
  }

  private boolean sets(IrNode node, List<IrNode> inputs, int depth) {
    MemberRef field = node.opcode == Opcodes.PUTFIELD ? classes.resolveField(node.member()) : null;
    if (field != null) {
      assigned.put(field, inputs.get(1));
      return true;
    }
    Method next = node.opcode == Opcodes.INVOKESPECIAL ? classes.resolve(node.member()) : null;
    return next != null && next.member().isConstructor() && follow(next, inputs, depth - 1);
  }

  /** The nodes of the one path that returns; null unless all others throw without the object. */
  private static @Nullable List<IrNode> normalPath(Graph body) {
    List<IrNode> steps = new ArrayList<>();
    for (Block block : body.blocks()) {
      if (!block.catches().isEmpty() || ControlPaths.isInLoop(block)) {
        return null;
      }
      if (!ControlPaths.onlyThrows(block)) {
        if (block.successors.stream().filter(next -> !ControlPaths.onlyThrows(next)).count() > 1) {
          return null;
        }
        steps.addAll(block.nodes);
      }
    }
    return !steps.isEmpty() && steps.containsAll(body.usersOf(body.parameters().get(0)))
        ? steps
        : null;
  }

  private static boolean hasNoEffect(IrNode node) {
    return switch (node.opcode) {
      case Op.PARAMETER, Opcodes.GOTO, Opcodes.RETURN -> true;
      default -> isFence(node);
    };
  }

  private static boolean isCheck(IrNode node) {
    return Op.isBranch(node.opcode) || Op.isArithmetic(node.opcode) || givesItsInput(node);
  }

  private static boolean givesItsInput(IrNode node) {
    return node.opcode == Opcodes.CHECKCAST || ConstantFolder.checksForNull(node);
  }

  private static IrNode origin(IrNode value, List<IrNode> arguments) {
    if (givesItsInput(value)) {
      return origin(value.input(0), arguments);
    }
    return value.operand instanceof Parameter given ? arguments.get(given.index()) : value;
  }
}
