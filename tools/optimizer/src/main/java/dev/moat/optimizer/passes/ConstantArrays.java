package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.lift.Lifter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;

/**
 * Finds the arrays that never change: each is new when it is put in a private final field, and no
 * code that can see the field does more with it than copy it or read it.
 */
final class ConstantArrays {
  private static final int FLAGS = Opcodes.ACC_PRIVATE | Opcodes.ACC_FINAL;

  private final Classes classes;
  private final Map<MemberRef, Boolean> answers = new HashMap<>();

  ConstantArrays(Classes classes) {
    this.classes = classes;
  }

  boolean isConstant(MemberRef field) {
    return answers.computeIfAbsent(field, this::examine);
  }

  private boolean examine(MemberRef field) {
    ClassInfo owner = classes.find(field.owner());
    FieldNode declared = owner == null ? null : owner.field(field);
    if (owner == null || declared == null || (declared.access & FLAGS) != FLAGS) {
      return false;
    }
    ClassInfo nest = classes.nestHostOf(owner);
    if (nest == null || !classes.isImmutable(field)) {
      return false;
    }
    List<String> mates = new ArrayList<>(List.of(nest.name()));
    mates.addAll(Objects.requireNonNullElse(nest.node.nestMembers, List.of()));
    try {
      return mates.stream()
          .map(classes::find)
          .allMatch(
              mate ->
                  mate != null
                      && mate.methods().stream().allMatch(method -> respects(method, field)));
    } catch (Bailout e) {
      return false;
    }
  }

  private boolean respects(Method method, MemberRef field) {
    if (method.instructions().stream()
        .noneMatch(at -> at instanceof FieldInsnNode access && access.name.equals(field.name()))) {
      return true;
    }
    Graph graph = Lifter.lift(method);
    int stores = 0;
    for (IrNode node : graph.nodes()) {
      if (node.opcode < Opcodes.GETSTATIC
          || node.opcode > Opcodes.PUTFIELD
          || !field.equals(classes.resolveField(node.member()))) {
        continue;
      }
      boolean loads = node.opcode == Opcodes.GETSTATIC || node.opcode == Opcodes.GETFIELD;
      if (loads
          ? !ArrayUses.directlyRead(graph, node)
          : ++stores > 1 || !takesFreshArray(graph, node)) {
        return false;
      }
    }
    return true;
  }

  /** Whether a node's last input is a new array that has only been filled, just before. */
  private boolean takesFreshArray(Graph graph, IrNode last) {
    IrNode array = last.input(last.inputs.size() - 1).uncast();
    List<IrNode> earlier = last.block().nodes.subList(0, last.block().nodes.indexOf(last));
    return earlier.contains(array)
        && (array.opcode == Op.NEW_ARRAY || CopyElision.isArrayCopy(array) || returnsNew(array))
        && ArrayUses.allUses(
            graph,
            array,
            (user, position) ->
                user == last
                    || (Op.isArrayStore(user.opcode) && position == 0 && earlier.contains(user)));
  }

  /** Since JDK 15 javac puts the constants of an enum into their array in a method of its own. */
  private boolean returnsNew(IrNode call) {
    Method maker = call.opcode == Opcodes.INVOKESTATIC ? classes.resolve(call.member()) : null;
    if (maker == null || !maker.hasCode() || !maker.has(Opcodes.ACC_PRIVATE)) {
      return false;
    }
    Graph body = Lifter.lift(maker);
    IrNode exit = body.entry.last();
    return exit.opcode == Opcodes.RETURN
        && exit.input(0).opcode == Op.NEW_ARRAY
        && takesFreshArray(body, exit);
  }
}
