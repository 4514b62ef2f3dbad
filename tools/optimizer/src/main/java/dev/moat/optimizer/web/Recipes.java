package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Parameter;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Makes a real object with the fields of a virtual one. Final fields are set by a real constructor
 * that does nothing else, so they are published as safely as before. It may check its arguments, if
 * they are the very ones that passed when the object became virtual.
 */
public record Recipes(Classes classes, Callees callees, ClassInfo host) {

  Node make(Snippet code, Node object, Kind kind) {
    List<Node> values =
        kind.fields().stream().map(field -> code.load(object, kind, field)).toList();
    if (kind instanceof Kind.Lambda lambda) {
      return code.add(Opcodes.INVOKEDYNAMIC, Sort.REFERENCE, lambda.site(), values).pin();
    }
    if (kind instanceof Kind.Box box) {
      return code.call(Opcodes.INVOKESTATIC, box.valueOf(), values).pin();
    }
    if (kind instanceof Kind.StandIn standIn && standIn.factory() != null) {
      return code.call(Opcodes.INVOKESTATIC, standIn.factory(), values).pin();
    }
    if (kind instanceof Kind.Array) {
      Node array =
          code.add(Op.NEW_ARRAY, Sort.REFERENCE, kind.type(), Node.of(values.size())).pin();
      for (int i = 0; i < values.size(); i++) {
        code.store(array, kind, kind.fields().get(i), values.get(i)).marks.add(Node.Mark.OVER_ZERO);
      }
      return array;
    }
    if (kind instanceof Kind.Instance) {
      for (Method method : Objects.requireNonNull(classes.find(kind.type())).methods()) {
        boolean usable =
            method.member().isConstructor()
                && new Access(classes, host).allowsMethod(method.member());
        Node made = usable ? construct(code, method, kind, values) : null;
        if (made != null) {
          return made;
        }
      }
    }
    throw new Refusal("no accessible constructor merely sets its fields");
  }

  private @Nullable Node construct(Snippet code, Method constructor, Kind kind, List<Node> values) {
    Graph body = callees.body(constructor);
    Construction work = body == null ? null : Construction.of(constructor, body, classes, callees);
    if (body == null || work == null) {
      return null;
    }
    Map<Member, Node> assigned = work.assigned;
    Set<Node> unproven = new HashSet<>(work.checked);
    List<Node> unused = new ArrayList<>(body.parameters());
    List<Node> arguments =
        new ArrayList<>(unused.stream().map(node -> Node.zero(node.sort)).toList());
    unused.remove(0);
    List<Member> rest = new ArrayList<>();
    for (Member field : kind.fields()) {
      Node source = assigned.get(field);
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
        || (!work.checked.isEmpty()
            && !Construction.isUnavoidable(constructor, classes, callees))) {
      return null;
    }
    List<Node> passed = arguments.subList(1, arguments.size());
    Node made = code.add(Op.CONSTRUCT, Sort.REFERENCE, constructor.member(), passed).pin();
    for (Member field : rest) {
      Node store = code.store(made, kind, field, values.get(kind.fields().indexOf(field)));
      if (!assigned.containsKey(field) || assigned.getOrDefault(field, made).isZero()) {
        store.marks.add(Node.Mark.OVER_ZERO);
      }
    }
    return made;
  }

  /**
   * Code that publishes by a fence needs its objects to be made before it, not after. The fence of
   * a constructor is no obstacle if it will run again when the object is made.
   */
  public void checkNoFence(Graph graph) {
    for (Node node : graph.nodes()) {
      if (Op.isCall(node.opcode) && node.member().name().endsWith("Fence") && !runsAgain(node)) {
        throw new Refusal("a memory fence may publish it");
      }
    }
  }

  private boolean runsAgain(Node fence) {
    Method home = fence.origin.caller() == null ? null : classes.resolve(fence.origin.method());
    return home != null
        && home.member().isConstructor()
        && Construction.isFence(fence)
        && Construction.isUnavoidable(home, classes, callees);
  }
}
