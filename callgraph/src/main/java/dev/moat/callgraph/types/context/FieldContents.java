package dev.moat.callgraph.types.context;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.classfile.DefUse;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** What a field holds: in an object whose constructor is known, or in any object. */
final class FieldContents {
  private static final int MAX_CONSTRUCTORS = 24;

  private final ContextTypes types;
  private final Map<Asked, KnownValue> known = new HashMap<>();

  /** Whether any answer so far has said more than the type of the field. */
  boolean wasUsed;

  private record Asked(FieldRef field, @Nullable KnownObject holder, int depth) {}

  FieldContents(ContextTypes types) {
    this.types = types;
  }

  /** The contents of a declared field in some holders; for a static field, in any. */
  KnownValue of(FieldRef field, KnownValue holders, int depth) {
    if (holders.objects() == null) {
      return in(null, field, depth);
    }
    KnownValue all = KnownValue.NOTHING;
    for (KnownObject holder : holders.objects()) {
      if (types.hierarchy.fit(holder.type(), field.owner()) != Hierarchy.Fit.NO) {
        all = all.join(captured(holder, field, depth));
      }
    }
    return all;
  }

  private KnownValue captured(KnownObject holder, FieldRef field, int depth) {
    Lambda lambda = types.hierarchy.program().lambda(holder.type());
    for (int i = 0; lambda != null && i < holder.arguments().size(); i++) {
      if (lambda.captureField(i).equals(field)) {
        return holder.arguments().get(i);
      }
    }
    return in(holder.constructor() == null ? null : holder, field, depth);
  }

  private KnownValue in(@Nullable KnownObject holder, FieldRef field, int depth) {
    boolean isFinal =
        requireNonNull(types.hierarchy.program().find(field.owner())).declaresFinal(field);
    // The JVM sets some static ints itself.
    if (field.type() == null && (holder == null || !isFinal)) {
      return KnownValue.ANY;
    }
    KnownValue stored =
        ContextTypes.remembered(
            known, new Asked(field, holder, depth), () -> stored(field, holder, depth));
    // A field that no code fills, such as System.out, is filled by the JVM.
    if (stored.equals(KnownValue.NOTHING) || (holder == null && stored.equals(KnownValue.NULL))) {
      return KnownValue.ANY;
    }
    wasUsed |= !stored.equals(KnownValue.ANY);
    return isFinal && holder != null ? stored : stored.orNull();
  }

  private KnownValue stored(FieldRef field, @Nullable KnownObject holder, int depth) {
    Collection<MethodRef> writers =
        types.options.writers().all(field, holder == null ? null : holder.type());
    if (writers == null) {
      return KnownValue.ANY;
    }
    KnownValue all = KnownValue.NOTHING;
    if (holder != null) {
      List<KnownValue> arguments = new ArrayList<>(holder.arguments());
      arguments.add(0, KnownValue.of(KnownObject.of(holder.type())));
      TypedCall constructor = new TypedCall(requireNonNull(holder.constructor()), arguments);
      all = constructed(field, constructor, depth, MAX_CONSTRUCTORS);
    }
    for (MethodRef writer : writers) {
      Member member = requireNonNull(types.hierarchy.program().declaration(writer));
      BodyValues body = types.values(new TypedCall(member, List.of()), depth);
      if (body == null || all.equals(KnownValue.ANY)) {
        return KnownValue.ANY;
      }
      // What another constructor puts into its own object is not in this one.
      IntPredicate elsewhere =
          at -> holder != null && (body.onClone(at) || (writer.isConstructor() && body.onThis(at)));
      all = all.join(body.joined(at -> stores(body, at, field) && !elsewhere.test(at)));
    }
    return all;
  }

  /** What a constructor, and those that it calls on its object, store in that object. */
  private KnownValue constructed(FieldRef field, TypedCall constructor, int depth, int left) {
    BodyValues body = left == 0 ? null : types.values(constructor, depth);
    if (body == null) {
      return KnownValue.ANY;
    }
    KnownValue all = body.joined(at -> stores(body, at, field) && body.onThis(at));
    for (int at : body.uses.constructorCalls(DefUse.parameter(0))) {
      MethodInsnNode call = (MethodInsnNode) body.uses.code().instruction(at);
      if (body.isLive(at) && types.hierarchy.fit(call.owner, field.owner()) != Hierarchy.Fit.NO) {
        Member next = types.hierarchy.resolve(MethodRef.of(call));
        all =
            all.join(
                next == null
                    ? KnownValue.ANY
                    : constructed(field, new TypedCall(next, body.arguments(at)), depth, left - 1));
      }
    }
    return all;
  }

  private boolean stores(BodyValues body, int at, FieldRef field) {
    return body.uses.code().instruction(at) instanceof FieldInsnNode store
        && (store.getOpcode() == Opcodes.PUTFIELD || store.getOpcode() == Opcodes.PUTSTATIC)
        && store.name.equals(field.name())
        && field.equals(
            Objects.requireNonNullElse(types.hierarchy.resolve(FieldRef.of(store)), field));
  }
}
