package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.OutOfTurn;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The variants generated so far, and the code that calls them. A variant is a static clone of a
 * method that takes or returns the fields of an object in place of the object (argument promotion).
 * Its original stays for other callers.
 */
public final class Variants {
  private static final int RESULT = -1;
  private static final int MAX_NESTING = 3;

  /** A method, and the position and fields of the object that its variant replaces by fields. */
  private record Key(
      Method original, ClassInfo home, int position, Map<VirtualKind, List<MemberRef>> fields) {}

  private final Map<Key, Method> made = new HashMap<>();
  private final Map<Key, String> refused = new HashMap<>();
  private final Map<MemberRef, Method> byName = new HashMap<>();

  /** How many variants of variants lead from a declared method to each. */
  private final Map<Method, Integer> generations = new HashMap<>();

  private final Deque<Method> unfinished = new ArrayDeque<>();
  private final Set<Method> charged = new HashSet<>();

  private final boolean inTurn;

  Variants(boolean inTurn) {
    this.inTurn = inTurn;
  }

  /** A call that passes the fields of a virtual object in its place. */
  Expansion callWithFields(Trial trial, Method original, int position, VirtualKind kind) {
    VariantBuilder builder = VariantBuilder.forCaller(trial, original, position == 0);
    Method variant =
        obtain(
            new Key(original, builder.home(), position, Map.of(kind, kind.fields())),
            () -> builder.declareWithFieldParameters(position, kind),
            method -> builder.defineWithFieldParameters(method, position, kind));
    return (code, arguments) -> {
      List<IrNode> passed = builder.enter(code, position == 0 ? kind : null, arguments);
      IrNode object = passed.remove(position);
      code.add(Op.KEEP_VIRTUAL, Sort.VOID, null, object);
      passed.addAll(
          position, kind.fields().stream().map(field -> code.load(object, kind, field)).toList());
      code.endWith(code.call(Opcodes.INVOKESTATIC, variant.member(), passed));
    };
  }

  /** A call that gets the fields of the result, and makes a virtual object of them. */
  Expansion callForFields(Trial trial, Method original, ReturnBuffers buffers) {
    VariantBuilder builder = VariantBuilder.forCaller(trial, original, false);
    Method variant =
        obtain(
            new Key(original, builder.home(), RESULT, buffers.read()),
            () -> builder.declareWithFieldResults(buffers),
            method -> builder.defineWithFieldResults(method, buffers));
    return (code, arguments) -> {
      List<IrNode> passed = builder.enter(code, null, arguments);
      List<IrNode> own = trial.graph.parameters();
      List<IrNode> arrays =
          variant == trial.host ? own.subList(passed.size(), own.size()) : buffers.allocate(code);
      passed.addAll(arrays);
      buffers.unpack(code, code.call(Opcodes.INVOKESTATIC, variant.member(), passed), arrays);
    };
  }

  private Method obtain(Key key, Supplier<Method> declaration, Consumer<Method> definition) {
    if (!inTurn) {
      throw new OutOfTurn();
    }
    Method known = made.get(key);
    if (refused.containsKey(key)) {
      throw new Bailout(refused.getOrDefault(key, ""));
    }
    // Only its own code may call a variant that can still fail.
    if (known != null && (known == unfinished.peek() || !unfinished.contains(known))) {
      return known;
    }
    int generation = generations.getOrDefault(key.original(), 0) + 1;
    if (known != null || unfinished.size() >= MAX_NESTING || generation > MAX_NESTING) {
      throw new Bailout("its variant would depend on too many others");
    }
    try {
      Method variant = declaration.get();
      made.put(key, variant);
      generations.put(variant, generation);
      byName.put(variant.member(), variant);
      unfinished.push(variant);
      try {
        definition.accept(variant);
      } finally {
        unfinished.pop();
      }
      return variant;
    } catch (Bailout e) {
      String cause = key.original() + " can have no variant, since " + e.reason();
      refused.put(key, cause);
      throw new Bailout(cause);
    } catch (RuntimeException | StackOverflowError e) {
      refused.put(key, "making a variant of " + key.original() + " failed");
      throw e;
    }
  }

  /** The variants that some code calls. */
  public List<Method> calledBy(MethodNode code) {
    return Stream.of(code.instructions.toArray())
        .flatMap(
            at ->
                Stream.ofNullable(
                    at instanceof MethodInsnNode call ? byName.get(MemberRef.of(call)) : null))
        .toList();
  }

  /** The variants that some code calls, directly or through others. */
  public Set<Method> neededBy(MethodNode code) {
    return ControlPaths.closure(calledBy(code), variant -> calledBy(variant.node));
  }

  /** The size of the variants that some code would be the first to need. */
  int unchargedSize(MethodNode code, Method host) {
    return neededBy(code).stream()
        .filter(variant -> variant != host && !charged.contains(variant))
        .mapToInt(Method::size)
        .sum();
  }

  void charge(MethodNode code, Method host) {
    if (!host.isGenerated()) {
      charged.addAll(neededBy(code));
    }
  }
}
