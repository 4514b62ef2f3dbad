package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.program.symbol.FieldRef;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Decides whether storage that is multiplied may be too small for that to make it larger. It is
 * then copied on every call.
 *
 * <pre>{@code
 * a = new long[a.length * 2];                    // stays empty, unless it starts with more
 * a = new long[Math.max(1, a.length * 2)];       // grows
 * a = Arrays.copyOf(a, size * 2); a[size] = x;   // grows, or throws
 * }</pre>
 *
 * @param guards the branches that lead to the new storage
 * @param counter the field that is multiplied in place of the length, if one is
 */
record SmallStart(Point made, Point store, List<Branch> guards, @Nullable FieldPath counter) {
  /** From here on, adding a sixteenth adds an element. */
  private static final int LARGE = 16;

  /** Whether some length that the storage can have stays as it is. */
  boolean mayStall(InputStores inputs) {
    FieldPath storage = written(store);
    Predicate<FieldPath> isCapacity = path -> path.isCapacityOf(storage) || path.equals(counter);
    double shortest =
        counter == null
            ? shortest(inputs.of(requireNonNull(store.stored())))
            : lowest(requireNonNull(counter.last()), inputs);
    return IntStream.rangeClosed((int) Math.max(0, Math.min(LARGE, shortest)), LARGE)
        .mapToObj(length -> new LengthBounds(isCapacity, length, guards))
        .anyMatch(
            bounds ->
                bounds.isPossible()
                    && bounds.of(made.lastOperand()) <= bounds.length()
                    && store.chain().stream().noneMatch(step -> throwsAfter(step, bounds)));
  }

  /** The least length that the other stores give the field. */
  private double shortest(List<Point> stores) {
    return stores.stream()
        .filter(other -> !other.isAt(store.body(), store.at()))
        .flatMapToDouble(
            other -> other.lastOperand().stream().mapToDouble(value -> length(other, value)))
        .min()
        .orElse(0);
  }

  private static double length(Point store, Point value) {
    if (!value.makesStorage()) {
      return value.opcode() == Opcodes.ACONST_NULL ? LARGE : 0;
    }
    return least(value.lastOperand(), path -> path.isCapacityOf(written(store)));
  }

  /** The least value of a counter. It starts at 0 unless every constructor sets it. */
  private static double lowest(FieldRef counter, InputStores inputs) {
    return inputs.isInitialised(counter)
        ? inputs.of(counter).stream()
            .mapToDouble(other -> least(other.lastOperand(), written(other)::equals))
            .min()
            .orElse(0)
        : 0;
  }

  /** A lower bound of a size. One that is never less than the old size does not count. */
  private static double least(List<Point> size, Predicate<FieldPath> isOld) {
    boolean neverShrinks =
        LinearForm.of(size).stream()
            .allMatch(
                form ->
                    form.weightOf(isOld) >= 1 && form.terms().size() == 1 && form.constant() >= 0);
    LengthBounds bounds = new LengthBounds(isOld, 0, List.of());
    return neverShrinks
        ? LARGE
        : size.stream().mapToDouble(source -> bounds.of(List.of(source))).min().orElse(0);
  }

  private static FieldPath written(Point store) {
    return FieldPath.of(store, requireNonNull(store.stored()));
  }

  /** Whether every way from a step to a return uses an element that the old storage lacks. */
  private boolean throwsAfter(Point step, LengthBounds bounds) {
    InstructionGraph graph = step.body().graph();
    BitSet failing = new BitSet();
    step.all()
        .filter(access -> isElementAccess(access) && !isRecovered(access))
        .filter(
            access ->
                access.operand(0).contains(made)
                    || FieldPath.of(access.operand(0)).equals(written(store)))
        .filter(access -> bounds.of(access.operand(1)) >= bounds.length())
        .forEach(access -> failing.set(access.at()));
    return step.chain().stream().noneMatch(SmallStart::isRecovered)
        && graph.reached(step.at(), (from, to) -> !failing.get(from)).stream()
            .noneMatch(graph::isReturn);
  }

  private static boolean isElementAccess(Point point) {
    return (point.opcode() >= Opcodes.IALOAD && point.opcode() <= Opcodes.SALOAD)
        || (point.opcode() >= Opcodes.IASTORE && point.opcode() <= Opcodes.SASTORE);
  }

  private static boolean isRecovered(Point point) {
    InstructionGraph graph = point.body().graph();
    return !point.body().call().caught().isEmpty()
        || graph.catches().stream()
            .filter(block -> block.covers(point.at()))
            .anyMatch(
                block ->
                    graph.reached(block.handler(), (from, to) -> true).stream()
                        .anyMatch(graph::isReturn));
  }
}
