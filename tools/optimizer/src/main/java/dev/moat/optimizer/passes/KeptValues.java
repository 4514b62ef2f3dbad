package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Initializers;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldNode;

/** The private static fields in which a class keeps a value from the first time that it is made. */
public final class KeptValues {
  /** Volatile, so that a thread which finds an object also finds its contents. */
  private static final int FLAGS =
      Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_VOLATILE | Opcodes.ACC_SYNTHETIC;

  private final Initializers initializers;
  private final boolean addsFields;
  private final Map<ClassInfo, Map<Member, FieldNode>> kept = new HashMap<>();

  public KeptValues(Initializers initializers, boolean addsFields) {
    this.initializers = initializers;
    this.addsFields = addsFields;
  }

  public List<FieldNode> fieldsAddedTo(ClassInfo info) {
    return List.copyOf(kept.getOrDefault(info, Map.of()).values());
  }

  public boolean areAllowedIn(Method host) {
    return addsFields
        && !host.owner.isInterface()
        && initializers.allowsStaticUse(host.owner, host);
  }

  /**
   * Ends a snippet with the kept value, making it first if there is none yet.
   *
   * @param key says which value it is, and has its type
   * @param stem what the name of a new field starts with
   */
  public void give(Snippet code, ClassInfo host, Member key, String stem, Supplier<Node> making) {
    Map<Member, FieldNode> fields = kept.computeIfAbsent(host, info -> new LinkedHashMap<>());
    FieldNode declared = fields.get(key);
    if (declared == null) {
      declared = new FieldNode(FLAGS, host.freshName(stem), key.descriptor(), null, null);
      fields.put(key, declared);
      host.node.fields.add(declared);
    }
    Member field = new Member(host.name(), declared.name, declared.desc);
    Node known = code.add(Opcodes.GETSTATIC, Sort.REFERENCE, field);
    Block absent = code.when(Opcodes.IF_ACMPNE, known, Node.zero(Sort.REFERENCE));
    code.give(known);
    code.resume(absent);
    Node fresh = making.get();
    code.add(Opcodes.PUTSTATIC, Sort.VOID, field, fresh);
    code.give(fresh);
  }
}
