package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.scalar.Context;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldNode;

/**
 * Reads the original where a copy of a constant array is only read, as with an enum's {@code
 * values()}. Where the original is out of reach, the class keeps one copy of its own.
 *
 * <p>Requires a {@link Constants constant} array, and a copy that is {@link Readers only read}.
 */
public final class FrozenArrays {
  private static final String PASS = "view";

  private final Context context;
  private final Constants constants;
  private final boolean addsFields;
  private final Map<ClassInfo, Map<Member, FieldNode>> kept = new HashMap<>();

  public FrozenArrays(Context context, boolean addsFields) {
    this.context = context;
    this.constants = new Constants(context.classes);
    this.addsFields = addsFields;
  }

  public List<FieldNode> fieldsAddedTo(ClassInfo info) {
    return List.copyOf(kept.getOrDefault(info, Map.of()).values());
  }

  public void share(Method host, Graph graph, Journal journal) {
    for (Node copy : graph.nodes()) {
      Member original = originalOf(copy);
      if (original == null || Paths.onlyThrows(copy.block())) {
        continue;
      }
      String subject = "copy of " + original;
      if (!new Readers(context, graph).onlyRead(copy)) {
        journal.refused(PASS, copy, subject, "it may be written or kept");
      } else if (replace(host, copy, original)) {
        graph.tidy();
        journal.rewrote(PASS, copy, subject, "the original never changes, and the copy is only read");
      } else {
        journal.refused(PASS, copy, subject, "the original is not accessible");
      }
    }
  }

  /** The constant array that a node copies, or null. */
  private @Nullable Member originalOf(Node node) {
    if (Copies.isArrayClone(node)) {
      Node source = node.input(0).uncast();
      return source.opcode == Opcodes.GETSTATIC ? constants.constant(source.member()) : null;
    }
    boolean mayBeGetter =
        node.opcode == Opcodes.INVOKESTATIC && node.member().descriptor().startsWith("()[");
    Method getter = mayBeGetter ? context.classes.resolve(node.member()) : null;
    return getter == null ? null : constants.copiedBy(getter);
  }

  private boolean replace(Method host, Node copy, Member original) {
    Snippet code = new Snippet(copy);
    Access access = new Access(context.classes, host.owner);
    ClassInfo owner = context.classes.find(original.owner());
    if (Copies.isArrayClone(copy)) {
      code.add(Op.NULL_CHECK, Sort.VOID, null, copy.input(0));
      code.give(copy.input(0));
    } else if (owner != null && owner.mayBeCopied() && access.allowsField(original)) {
      // The field is still null while its class is being initialised.
      Node array = code.add(Opcodes.GETSTATIC, Sort.REFERENCE, original);
      code.add(Op.NULL_CHECK, Sort.VOID, null, array);
      code.give(array);
    } else if (addsFields && !host.owner.isInterface()) {
      keepCopy(code, host.owner, original);
    } else {
      return false;
    }
    copy.marks.remove(Node.Mark.HELD);
    code.replace();
    return true;
  }

  /** The field is volatile so that a thread which finds the copy also finds its elements. */
  private void keepCopy(Snippet code, ClassInfo host, Member original) {
    Map<Member, FieldNode> fields = kept.computeIfAbsent(host, key -> new LinkedHashMap<>());
    int flags = Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_VOLATILE | Opcodes.ACC_SYNTHETIC;
    FieldNode declared = fields.get(original);
    if (declared == null) {
      declared = new FieldNode(flags, host.freshName("copy"), original.descriptor(), null, null);
      fields.put(original, declared);
      host.node.fields.add(declared);
    }
    Member field = new Member(host.name(), declared.name, declared.desc);
    Node known = code.add(Opcodes.GETSTATIC, Sort.REFERENCE, field);
    Block absent = code.when(Opcodes.IF_ACMPNE, known, Node.zero(Sort.REFERENCE));
    code.give(known);
    code.resume(absent);
    Node fresh = code.repeat(List.of()).pin();
    code.add(Opcodes.PUTSTATIC, Sort.VOID, field, fresh);
    code.give(fresh);
  }
}
