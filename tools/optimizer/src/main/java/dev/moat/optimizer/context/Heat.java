package dev.moat.optimizer.context;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.MethodId;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * What share of a profile's bytes each line of the input stands for. No proof rests on it. Without
 * a profile all code is hot. Immutable.
 */
public final class Heat {
  /** How many calls of the input may lie between a line and the allocations that count for it. */
  private static final int MAX_DEPTH = 8;

  /** The same for the passes that look into one callee at most, its bridges aside. */
  private static final int NEAR = 2;

  private static final double HOT = 1 / 2000.0;

  /**
   * Bytes made on a line or below it.
   *
   * @param line counts if it is known, since an agent may have shifted the offset
   * @param depth how many calls of the input lie between
   * @param callee the method that the line was running, if any
   * @param entry the method outside the input that the innermost line was running, if any
   */
  public record Cause(
      @Nullable Integer line,
      int offset,
      int depth,
      @Nullable MethodId callee,
      @Nullable MethodId entry,
      @Nullable String type) {
    /** Whether the bytes may be objects of a type, given by its internal name. */
    public boolean mayBe(String internalName) {
      return type == null || type.equals(Type.getObjectType(internalName).getClassName());
    }
  }

  private final Map<MethodId, Map<Cause, Long>> causes = new HashMap<>();
  private final long total;

  /**
   * Charges each entry of a profile to the innermost lines of the input on its stack.
   *
   * @param inputs the internal names of the input's classes
   */
  public Heat(@Nullable AllocationProfile profile, Set<String> inputs) {
    List<AllocationProfile.Entry> entries = profile == null ? List.of() : profile.entries();
    total =
        profile == null
            ? 0
            : Math.max(1, entries.stream().mapToLong(AllocationProfile.Entry::bytes).sum());
    entries.forEach(entry -> add(entry, inputs));
  }

  private void add(AllocationProfile.Entry entry, Set<String> inputs) {
    Set<AllocationProfile.Frame> seen = new HashSet<>();
    MethodId callee = null;
    MethodId outside = null;
    int depth = 0;
    for (AllocationProfile.Frame at : entry.stack()) {
      if (depth <= MAX_DEPTH && inputs.contains(at.method().className().replace('.', '/'))) {
        outside = depth == 0 ? callee : outside;
        if (seen.add(at)) {
          causes
              .computeIfAbsent(at.method(), key -> new HashMap<>())
              .merge(
                  new Cause(at.line(), at.offset(), depth, callee, outside, entry.type()),
                  entry.bytes(),
                  Long::sum);
        }
        depth++;
      }
      callee = at.method();
    }
  }

  public boolean isProfiled() {
    return total > 0;
  }

  /** Whether a share is worth a rewrite. */
  public static boolean isHot(double share) {
    return share >= HOT;
  }

  /** The share of what a method makes, with its callees down to {@link #MAX_DEPTH}. */
  public double within(Method method) {
    return share(method.member().id(), made -> true);
  }

  /** The share of what a method and its nearest callees make. */
  public double near(Method method) {
    return share(method.member().id(), made -> made.depth() <= NEAR);
  }

  /** Whether much is made on a node's line or just below it. */
  public boolean isHot(IrNode node, Classes classes) {
    return isHot(share(node, classes, made -> made.depth() <= NEAR));
  }

  /**
   * The share of some of the bytes on a node's line, and on those of the calls that brought it in.
   * A node that a pass has made counts for the line that it took.
   */
  public double share(IrNode node, Classes classes, Predicate<Cause> counts) {
    double least = 1;
    for (NodeOrigin at = node.origin; at != null && isProfiled(); at = at.caller()) {
      // Inlined code has the line of the outermost call, not one of its own method.
      Method method = at.offset() < 0 && at.caller() != null ? null : classes.resolve(at.method());
      if (method != null && !method.isGenerated() && !Classes.isPseudoClass(method.owner.name())) {
        int line = at.line();
        Predicate<Cause> here =
            at.offset() < 0 ? made -> lineOf(made, method) == line : onLineOf(method, at.offset());
        least = Math.min(least, share(at.method().id(), here.and(counts)));
      }
    }
    return least;
  }

  private static int lineOf(Cause made, Method method) {
    return made.line() != null ? made.line() : method.lineAt(made.offset());
  }

  /** The implementation of a method in which a call allocated most; null if none did. */
  public @Nullable MethodId hottestCallee(Method caller, int offset, MemberRef named) {
    Map<MethodId, Long> bytes = new TreeMap<>(Comparator.comparing(MethodId::className));
    Predicate<Cause> here = onLineOf(caller, offset);
    causes
        .getOrDefault(caller.member().id(), Map.of())
        .forEach(
            (made, count) -> {
              MethodId callee = made.callee();
              if (callee != null
                  && here.test(made)
                  && callee.name().equals(named.name())
                  && callee.descriptor().equals(named.descriptor())) {
                bytes.merge(callee, count, Long::sum);
              }
            });
    return bytes.entrySet().stream()
        .max(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey)
        .orElse(null);
  }

  private static Predicate<Cause> onLineOf(Method method, int offset) {
    int line = method.lineAt(offset);
    return made -> made.line() == null ? made.offset() == offset : made.line() == line;
  }

  private double share(MethodId method, Predicate<Cause> counts) {
    long bytes = 0;
    for (Map.Entry<Cause, Long> entry : causes.getOrDefault(method, Map.of()).entrySet()) {
      bytes += counts.test(entry.getKey()) ? entry.getValue() : 0;
    }
    return isProfiled() ? (double) bytes / total : 1;
  }
}
