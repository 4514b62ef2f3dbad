package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Reads the array in a field where a copy of it is only read, as with an enum's {@code values()} or
 * a defensive getter. Where a static constant is out of reach, the class keeps one copy of its own.
 *
 * <p>Another thread must not be able to make a difference. So this requires that the array is one
 * of the {@link Constants}, or that a single element of the copy is read, at once.
 */
public final class Views {
  private static final String PASS = "view";
  private static final List<Integer> COPY_AND_RETURN =
      List.of(Opcodes.INVOKEVIRTUAL, Opcodes.CHECKCAST, Opcodes.ARETURN);

  private final PassContext context;
  private final Constants constants;
  private final KeptValues kept;

  public Views(PassContext context, KeptValues kept) {
    this.context = context;
    this.constants = new Constants(context.classes());
    this.kept = kept;
  }

  public void share(Method host, Graph graph, Journal journal) {
    for (Node copy : graph.nodes()) {
      Method getter = getterCalledBy(copy);
      Member field = getter != null ? copiedBy(getter) : clonedBy(copy);
      if (field == null) {
        continue;
      }
      String subject = "copy of " + field;
      Readers readers = new Readers(context, graph);
      boolean constant = constants.isConstant(field) && readers.onlyRead(copy);
      if (!constant && !readers.readOnce(copy)) {
        journal.refused(PASS, copy, subject, "it may be kept, or either array be written");
      } else if (replace(host, copy, getter, field, constant)) {
        graph.tidy();
        journal.rewrote(
            PASS,
            copy,
            subject,
            constant
                ? "the original never changes, and the copy is only read"
                : "one element at most is read, before anything else happens");
      } else {
        journal.refused(PASS, copy, subject, "the original is not accessible");
      }
    }
  }

  private @Nullable Method getterCalledBy(Node node) {
    return Op.isCall(node.opcode) && node.member().descriptor().startsWith("()[")
        ? context.callees().target(node, null)
        : null;
  }

  private static @Nullable Member clonedBy(Node node) {
    Node source = Copies.isArrayClone(node) ? node.input(0).uncast() : node;
    boolean loaded = source.opcode == Opcodes.GETSTATIC || source.opcode == Opcodes.GETFIELD;
    return source != node && loaded ? source.member() : null;
  }

  /** The field of its own class that a method does nothing but return a copy of, or null. */
  private @Nullable Member copiedBy(Method getter) {
    List<AbstractInsnNode> code = getter.instructions();
    List<Integer> opcodes = code.stream().map(AbstractInsnNode::getOpcode).toList();
    List<Integer> load =
        getter.isStatic() ? List.of(Opcodes.GETSTATIC) : List.of(Opcodes.ALOAD, Opcodes.GETFIELD);
    int size = load.size();
    if (code.size() != size + COPY_AND_RETURN.size()
        || !opcodes.subList(0, size).equals(load)
        || !opcodes.subList(size, code.size()).equals(COPY_AND_RETURN)
        || getter.has(Opcodes.ACC_SYNCHRONIZED)) {
      return null;
    }
    FieldInsnNode read = (FieldInsnNode) code.get(size - 1);
    Member field = Member.of(read);
    // Another version of a class outside the input must still be right: only an enum promises that.
    boolean stable =
        getter.owner.mayBeCopied()
            || (getter.owner.has(Opcodes.ACC_ENUM) && getter.node.name.equals("values"));
    return stable
            && ((MethodInsnNode) code.get(size)).name.equals("clone")
            && read.owner.equals(getter.owner.name())
            && getter.owner.field(field) != null
            && getter.member().type().equals(field.type())
        ? field
        : null;
  }

  private boolean replace(
      Method host, Node copy, @Nullable Method getter, Member field, boolean constant) {
    Snippet code = new Snippet(copy);
    if (getter == null) {
      // Even a constant is null while its class is being initialised.
      code.give(code.checkNotNull(copy.input(0)));
    } else if (getter.owner.mayBeCopied()
        && new Access(context.classes(), host.owner).allowsField(field)) {
      int load = getter.isStatic() ? Opcodes.GETSTATIC : Opcodes.GETFIELD;
      List<Node> receiver = Callees.checked(code, getter, null, copy.inputs);
      code.give(code.checkNotNull(code.add(load, Sort.REFERENCE, field, receiver)));
    } else if (constant
        && getter.isStatic()
        && kept.areAllowedIn(host)
        && context.classes().linkage(host.owner).arePresent(field.descriptor())) {
      kept.give(code, host.owner, field, "copy", () -> code.repeat(List.of()).pin());
    } else {
      return false;
    }
    code.replace();
    return true;
  }
}
