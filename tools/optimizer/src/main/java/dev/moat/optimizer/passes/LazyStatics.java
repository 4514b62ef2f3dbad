package dev.moat.optimizer.passes;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Initializers;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.OutOfTurn;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldNode;

/** Lazily initialised private static fields, in which a class caches a value that never changes. */
public final class LazyStatics {
  /** Volatile, so that a thread which finds an object also finds its contents. */
  private static final int FLAGS =
      Opcodes.ACC_PRIVATE | Opcodes.ACC_STATIC | Opcodes.ACC_VOLATILE | Opcodes.ACC_SYNTHETIC;

  private final Initializers initializers;
  private final boolean addsFields;
  private final boolean inTurn;
  private final Map<ClassInfo, Map<MemberRef, FieldNode>> kept = new HashMap<>();

  public LazyStatics(Initializers initializers, boolean addsFields, boolean inTurn) {
    this.inTurn = inTurn;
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
   * Ends a snippet with the cached value, computing it first if there is none yet.
   *
   * @param key says which value it is, and has its type
   * @param stem what the name of a new field starts with
   */
  public void endWith(
      Snippet code, ClassInfo host, MemberRef key, String stem, Supplier<IrNode> making) {
    if (!inTurn) {
      throw new OutOfTurn();
    }
    Map<MemberRef, FieldNode> fields = kept.computeIfAbsent(host, info -> new LinkedHashMap<>());
    FieldNode declared = fields.get(key);
    if (declared == null) {
      declared = new FieldNode(FLAGS, host.freshName(stem), key.descriptor(), null, null);
      fields.put(key, declared);
      host.declare(declared);
    }
    MemberRef field = new MemberRef(host.name(), declared.name, declared.desc);
    IrNode known = code.add(Opcodes.GETSTATIC, Sort.REFERENCE, field);
    Block absent = code.when(Opcodes.IF_ACMPNE, known, IrNode.zero(Sort.REFERENCE));
    code.endWith(known);
    code.resume(absent);
    IrNode fresh = making.get();
    code.add(Opcodes.PUTSTATIC, Sort.VOID, field, fresh);
    code.endWith(fresh);
  }
}
