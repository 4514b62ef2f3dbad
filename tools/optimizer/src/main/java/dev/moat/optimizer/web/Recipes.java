package dev.moat.optimizer.web;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.inline.Bodies;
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
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Makes a real object with the fields of a virtual one. Final fields are set by a real constructor
 * that does nothing else, so they are published as safely as before.
 */
public final class Recipes {
  private static final int MAX_CONSTRUCTOR_DEPTH = 8;

  private final Classes classes;
  private final Bodies bodies;
  private final Access access;

  public Recipes(Classes classes, Bodies bodies, ClassInfo host) {
    this.classes = classes;
    this.bodies = bodies;
    this.access = new Access(classes, host);
  }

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
        boolean usable = method.member().isConstructor() && access.allowsMethod(method.member());
        Node made = usable ? construct(code, method, kind, values) : null;
        if (made != null) {
          return made;
        }
      }
    }
    throw new Refusal("no accessible constructor merely sets its fields");
  }

  private @Nullable Node construct(Snippet code, Method constructor, Kind kind, List<Node> values) {
    Graph body = bodies.of(constructor);
    Map<Member, Node> assigned = new HashMap<>();
    if (body == null || !trace(constructor, body.parameters(), assigned, MAX_CONSTRUCTOR_DEPTH)) {
      return null;
    }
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
      } else if (classes.isImmutable(field)) {
        return null;
      } else {
        rest.add(field);
      }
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

  /** Notes what a constructor puts in each field, and says whether that is all it does. */
  private boolean trace(
      Method constructor, List<Node> arguments, Map<Member, Node> assigned, int depth) {
    if (Folder.EMPTY_BASES.contains(constructor.owner.name())) {
      return true;
    }
    Graph body = bodies.of(constructor);
    if (body == null || body.blocks().size() > 1 || depth == 0) {
      return false;
    }
    for (Node node : body.entry.nodes) {
      if (node.opcode == Op.PARAMETER || node.opcode == Opcodes.RETURN) {
        continue;
      }
      if (node.inputs.isEmpty() || node.input(0) != body.parameters().get(0)) {
        return false;
      }
      List<Node> inputs = new ArrayList<>(node.inputs);
      inputs.replaceAll(
          in -> in.operand instanceof Parameter given ? arguments.get(given.index()) : in);
      Member field = node.opcode == Opcodes.PUTFIELD ? classes.resolveField(node.member()) : null;
      Method next = node.opcode == Opcodes.INVOKESPECIAL ? classes.resolve(node.member()) : null;
      if (field != null) {
        assigned.put(field, inputs.get(1));
      } else if (next == null
          || !next.member().isConstructor()
          || !trace(next, inputs, assigned, depth - 1)) {
        return false;
      }
    }
    return true;
  }
}
