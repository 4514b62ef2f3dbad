package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Materialisation: allocates a real object with the fields of a virtual one. Final fields are set
 * by a real constructor that does nothing else, so they are published as safely as before. It may
 * check its arguments, if they are the very ones that passed when the object became virtual.
 */
public record Materializer(Classes classes, Callees callees, ClassInfo host) {
  IrNode materialize(Snippet code, IrNode object, VirtualKind kind) {
    List<IrNode> values =
        kind.fields().stream().map(field -> code.load(object, kind, field)).toList();
    if (kind instanceof VirtualKind.Lambda lambda) {
      return code.add(Opcodes.INVOKEDYNAMIC, Sort.REFERENCE, lambda.site(), values).pin();
    }
    if (kind instanceof VirtualKind.Box box) {
      return code.call(Opcodes.INVOKESTATIC, box.valueOf(), values).pin();
    }
    if (kind instanceof VirtualKind.StandIn standIn && standIn.factory() != null) {
      return code.call(Opcodes.INVOKESTATIC, standIn.factory(), values).pin();
    }
    if (kind instanceof VirtualKind.Array) {
      IrNode array =
          code.add(Op.NEW_ARRAY, Sort.REFERENCE, kind.type(), IrNode.of(values.size())).pin();
      for (int i = 0; i < values.size(); i++) {
        code.store(array, kind, kind.fields().get(i), values.get(i))
            .marks
            .add(IrNode.Mark.OVERWRITES_ZERO);
      }
      return array;
    }
    if (kind instanceof VirtualKind.Instance) {
      for (Method method : Objects.requireNonNull(classes.find(kind.type())).methods()) {
        boolean usable =
            method.member().isConstructor()
                && new Access(classes, host).allowsMethod(method.member());
        IrNode made = usable ? construct(code, method, kind, values) : null;
        if (made != null) {
          return made;
        }
      }
    }
    throw new Bailout("no accessible constructor merely sets its fields");
  }

  private @Nullable IrNode construct(
      Snippet code, Method constructor, VirtualKind kind, List<IrNode> values) {
    Graph body = callees.body(constructor);
    ConstructorEffects effects =
        body == null ? null : ConstructorEffects.of(constructor, body, classes, callees);
    if (body == null || effects == null) {
      return null;
    }
    Map<MemberRef, IrNode> assigned = effects.assigned;
    Set<IrNode> unproven = new HashSet<>(effects.checked);
    List<IrNode> unused = new ArrayList<>(body.parameters());
    List<IrNode> arguments =
        new ArrayList<>(unused.stream().map(node -> IrNode.zero(node.sort)).toList());
    unused.remove(0);
    List<MemberRef> rest = new ArrayList<>();
    for (MemberRef field : kind.fields()) {
      IrNode source = assigned.get(field);
      if (source != null
          && source.operand instanceof Parameter parameter
          && parameter.type().equals(field.type())
          && unused.remove(source)) {
        arguments.set(parameter.index(), values.get(kind.fields().indexOf(field)));
        if (classes.isImmutable(field)) {
          unproven.remove(source);
        }
      } else if (classes.isImmutable(field)) {
        return null;
      } else {
        rest.add(field);
      }
    }
    if (!unproven.isEmpty()
        || (!effects.checked.isEmpty()
            && !ConstructorEffects.isOnlyInitializer(constructor, classes, callees))) {
      return null;
    }
    List<IrNode> passed = arguments.subList(1, arguments.size());
    IrNode made = code.add(Op.CONSTRUCT, Sort.REFERENCE, constructor.member(), passed).pin();
    for (MemberRef field : rest) {
      IrNode store = code.store(made, kind, field, values.get(kind.fields().indexOf(field)));
      if (!assigned.containsKey(field) || assigned.getOrDefault(field, made).isZero()) {
        store.marks.add(IrNode.Mark.OVERWRITES_ZERO);
      }
    }
    return made;
  }

  /**
   * Code that publishes by a fence needs its objects to be made before it, not after. The fence of
   * a constructor is no obstacle if it will run again when the object is materialised.
   */
  public void checkNoFence(Graph graph) {
    for (IrNode node : graph.nodes()) {
      if (node.isFence() && !runsAgain(node)) {
        throw new Bailout("a memory fence may publish it");
      }
    }
  }

  private boolean runsAgain(IrNode fence) {
    Method home = fence.origin.caller() == null ? null : classes.resolve(fence.origin.method());
    return home != null
        && home.member().isConstructor()
        && ConstructorEffects.isFence(fence)
        && ConstructorEffects.isOnlyInitializer(home, classes, callees);
  }
}
