package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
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
 * of the {@link ConstantArrays}, or that a single element of the copy is read, at once.
 */
public final class DefensiveCopyElision {
  private static final String PASS = "view";
  private static final List<Integer> COPY_AND_RETURN =
      List.of(Opcodes.INVOKEVIRTUAL, Opcodes.CHECKCAST, Opcodes.ARETURN);

  private final PassContext context;
  private final ConstantArrays constants;
  private final LazyStatics statics;

  public DefensiveCopyElision(PassContext context, LazyStatics statics) {
    this.context = context;
    this.constants = new ConstantArrays(context.classes());
    this.statics = statics;
  }

  public void share(Method host, Graph graph, DecisionLog log) {
    for (IrNode copy : graph.nodes()) {
      Method getter = getterCalledBy(copy);
      MemberRef field = getter != null ? copiedBy(getter) : clonedBy(copy);
      if (field == null || !context.isHot(copy)) {
        continue;
      }
      String subject = "copy of " + field;
      ArrayUses readers = new ArrayUses(context, graph);
      boolean constant = constants.isConstant(field) && readers.onlyRead(copy);
      if (!constant && !readers.readOnce(copy)) {
        log.refused(PASS, copy, subject, "it may be kept, or either array be written");
      } else if (replace(host, copy, getter, field, constant)) {
        graph.normalize();
        log.rewrote(
            PASS,
            copy,
            subject,
            constant
                ? "the original never changes, and the copy is only read"
                : "one element at most is read, before anything else happens");
      } else {
        log.refused(PASS, copy, subject, "the original is not accessible");
      }
    }
  }

  private @Nullable Method getterCalledBy(IrNode node) {
    return Op.isCall(node.opcode) && node.member().descriptor().startsWith("()[")
        ? context.callees().target(node, null)
        : null;
  }

  private static @Nullable MemberRef clonedBy(IrNode node) {
    IrNode source = CopyElision.isArrayClone(node) ? node.input(0).uncast() : node;
    boolean loaded = source.opcode == Opcodes.GETSTATIC || source.opcode == Opcodes.GETFIELD;
    return source != node && loaded ? source.member() : null;
  }

  /** The field of its own class that a method does nothing but return a copy of, or null. */
  private @Nullable MemberRef copiedBy(Method getter) {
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
    MemberRef field = MemberRef.of(read);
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
      Method host, IrNode copy, @Nullable Method getter, MemberRef field, boolean constant) {
    Snippet code = new Snippet(copy);
    if (getter == null) {
      // Even a constant is null while its class is being initialised.
      code.endWith(code.checkNotNull(copy.input(0)));
    } else if (getter.owner.mayBeCopied()
        && new Access(context.classes(), host.owner).allowsField(field)) {
      int load = getter.isStatic() ? Opcodes.GETSTATIC : Opcodes.GETFIELD;
      List<IrNode> receiver = Callees.checked(code, getter, null, copy.inputs);
      code.endWith(code.checkNotNull(code.add(load, Sort.REFERENCE, field, receiver)));
    } else if (constant
        && getter.isStatic()
        && statics.areAllowedIn(host)
        && context.classes().linkage(host.owner).arePresent(field.descriptor())) {
      statics.endWith(code, host.owner, field, "copy", () -> code.repeat(List.of()).pin());
    } else {
      return false;
    }
    code.replace();
    return true;
  }
}
