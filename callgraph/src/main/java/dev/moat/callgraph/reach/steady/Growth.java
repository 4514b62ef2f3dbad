package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.code.InstructionGraph;
import dev.moat.program.symbol.FieldRef;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Decides whether an array that replaces the one in a field is growth: made only when that one is
 * full, and so large that this cannot go on.
 *
 * <pre>{@code
 * if (size == items.length) { items = Arrays.copyOf(items, size * 2); }  // multiplies
 * if (buffer.length < wanted) { buffer = new byte[wanted]; }             // fits a need
 * if (size == items.length) { items = Arrays.copyOf(items, size + 1); }  // no growth: size creeps
 * }</pre>
 */
final class Growth {
  private static final Set<String> BAD_INDEX =
      Set.of("java/lang/IndexOutOfBoundsException", "java/lang/ArrayIndexOutOfBoundsException");

  /** Storage that halves only when a quarter is used is not full afterwards, unless it is tiny. */
  private static final double SPARSE = 0.25;

  private static final int TINY = 4;

  private final Point made;
  private final Point store;
  private final FieldRef field;
  private final FieldPath storage;
  private final List<LinearForm> sizes;
  private final List<Branch> guards;
  private final List<Point> stores;
  private final InstructionGraph.@Nullable Catch handler;

  private Growth(Point made, Point store) {
    this.made = made;
    this.store = store;
    this.field = requireNonNull(store.stored());
    this.storage = FieldPath.of(store, field);
    this.sizes = LinearForm.of(made.lastOperand());
    this.guards = made.chain().stream().flatMap(step -> Branch.before(step).stream()).toList();
    this.stores =
        made.chain().stream().flatMap(Point::all).filter(point -> point.stored() != null).toList();
    this.handler = handlerBefore(made.chain().get(0));
  }

  /** The store into a field that is sure to follow the making of some storage, if there is one. */
  static @Nullable Point storeOf(Point made) {
    for (Point step : made.chain()) {
      InstructionGraph graph = step.body().graph();
      for (Point store : step.all().filter(point -> point.stored() != null).toList()) {
        if (store.lastOperand().contains(made)
            && graph.reached(step.at(), (from, to) -> from != store.at()).stream()
                .noneMatch(graph::isReturn)) {
          return store;
        }
      }
    }
    return null;
  }

  /** Null unless the calls that lead to the storage show that it is growth. */
  static @Nullable RareEvent of(Point made, Point store, InputStores inputs) {
    Growth growth = new Growth(made, store);
    RareEvent.Resizing resizing = growth.resizing();
    return resizing == null
        ? null
        : new RareEvent(
            Excuse.of(Excuse.Kind.GROWTH, growth.field),
            RareEvent.stretchesTo(made),
            Slice.of(store.holder()),
            new RareEvent.Reset(growth.field, true),
            growth.mayStall(resizing, inputs) ? resizing.stalling() : resizing);
  }

  /** A library is taken to start large enough: its constructors compute the first length. */
  private boolean mayStall(RareEvent.Resizing resizing, InputStores inputs) {
    List<FieldPath> multiplied =
        sizes.stream().flatMap(size -> size.paths().filter(path -> size.weight(path) > 1)).toList();
    FieldPath counter =
        multiplied.stream()
            .filter(path -> path.last() != null && resizing.limits().contains(path.last()))
            .findFirst()
            .orElse(null);
    return inputs.isInput(store.body().call().method().owner())
        && !multiplied.isEmpty()
        && new SmallStart(made, store, guards, counter).mayStall(inputs);
  }

  private RareEvent.@Nullable Resizing resizing() {
    if (sizes.isEmpty() || sizes.stream().anyMatch(this::stalls)) {
      return null;
    }
    for (LinearForm size : sizes) {
      for (FieldPath path : size.paths().toList()) {
        double factor = size.weight(path);
        Set<FieldRef> limits = limits(path, factor);
        if (limits != null && (factor > 1 ? isGuarded() : isSparse(factor))) {
          return new RareEvent.Resizing(Slice.EMPTY, limits, factor < 1, handler);
        }
      }
    }
    return isRounded(sizes) ? rounded() : fitted();
  }

  /** Whether the capacity may stay under a bound, or go up by a step that does not grow. */
  private boolean stalls(LinearForm size) {
    boolean steps =
        size.weightOf(path -> path.isCapacityOf(storage)) == 1
            && (size.constant() > 0 || size.paths().count() > 1);
    return steps || size.weight(LinearForm.Mark.CAPPED) != 0;
  }

  /** Null unless a path is the capacity, or a field that is multiplied along with it. */
  private @Nullable Set<FieldRef> limits(FieldPath path, double factor) {
    if (path.isCapacityOf(storage)) {
      return Set.of();
    }
    boolean tracks =
        stores.stream()
            .filter(other -> FieldPath.of(other, requireNonNull(other.stored())).equals(path))
            .flatMap(other -> LinearForm.of(other.lastOperand()).stream())
            .anyMatch(form -> form.weight(path) == factor);
    return tracks ? Set.of(requireNonNull(path.last())) : null;
  }

  /** Whether a test before it reads something that it changes. */
  private boolean isGuarded() {
    Set<FieldRef> changed = stores.stream().map(Point::stored).collect(Collectors.toSet());
    return handler != null
        || guards.stream().anyMatch(guard -> guard.slice().meets(Set.of(), changed::contains));
  }

  /** Shrinking counts too, if it leaves so much room that the next call need not grow again. */
  private boolean isSparse(double factor) {
    List<Branch> orderings = guards.stream().filter(Branch::isOrdering).toList();
    return factor == 2 * SPARSE
        && orderings.stream()
            .flatMap(guard -> LinearForm.of(guard.greater()).stream())
            .anyMatch(form -> form.paths().count() == 1 && form.weightOf(path -> true) <= SPARSE)
        && orderings.stream()
            .filter(guard -> guard.slice().meets(Set.of(), this::isChanged))
            .flatMap(guard -> guard.lesser().stream())
            .map(Point::literal)
            .anyMatch(floor -> floor != null && floor >= TINY);
  }

  private boolean isChanged(FieldRef read) {
    return stores.stream().anyMatch(other -> read.equals(other.stored()));
  }

  /** A table goes to the next power of two when a count passes a limit that follows its size. */
  private RareEvent.@Nullable Resizing rounded() {
    for (Branch guard : guards.stream().filter(Branch::isOrdering).toList()) {
      FieldPath limit = FieldPath.of(guard.lesser());
      Set<Point> count = Slice.behind(guard.greater());
      boolean counts =
          Slice.behind(made.lastOperand()).stream()
              .filter(source -> !source.equals(made) && source.literal() == null)
              .anyMatch(source -> count.contains(source) || isReadBy(source, count));
      if (guard.isStrict() && limit.isCapacityOf(storage) && roundsUp(guard.greater())) {
        return new RareEvent.Resizing(Slice.EMPTY, Set.of(), false, null);
      }
      if (counts && stores.stream().anyMatch(other -> follows(other, limit))) {
        return new RareEvent.Resizing(
            Slice.EMPTY, Set.of(requireNonNull(limit.last())), false, null);
      }
    }
    return null;
  }

  /** Whether what is rounded is at least one less than a need, so that the next power covers it. */
  private boolean roundsUp(List<Point> need) {
    List<LinearForm> spares =
        Slice.behind(made.lastOperand()).stream()
            .filter(Point::findsHighestBit)
            .flatMap(
                call ->
                    LinearForm.combine(
                        LinearForm.of(call.operand(0)),
                        LinearForm.of(need),
                        (rounded, needed) -> rounded.plus(needed, -1))
                        .stream())
            .toList();
    return !spares.isEmpty()
        && spares.stream()
            .allMatch(
                spare ->
                    spare.constant() >= -1
                        && spare.terms().values().stream().allMatch(weight -> weight > 0));
  }

  private static boolean isReadBy(Point load, Set<Point> others) {
    return load.loaded() != null
        && others.stream().anyMatch(other -> Objects.equals(load.loaded(), other.loaded()));
  }

  /** Whether a store sets a limit from the new size, or from a field that was just set from it. */
  private boolean follows(Point other, FieldPath limit) {
    return FieldPath.of(other, requireNonNull(other.stored())).equals(limit)
        && Slice.behind(other.lastOperand()).stream()
            .anyMatch(
                input ->
                    isRounded(LinearForm.of(List.of(input)))
                        || stores.stream()
                            .filter(earlier -> Objects.equals(earlier.stored(), input.loaded()))
                            .anyMatch(earlier -> isRounded(LinearForm.of(earlier.lastOperand()))));
  }

  private static boolean isRounded(List<LinearForm> forms) {
    return forms.stream().anyMatch(form -> form.weight(LinearForm.Mark.ROUNDED) >= 1);
  }

  /** The storage is made at least as large as a need that it did not meet. */
  private RareEvent.@Nullable Resizing fitted() {
    Slice need = Slice.of(made.lastOperand());
    for (Branch guard : guards) {
      boolean equality = guard.relation() == Opcodes.IFEQ;
      for (boolean reversed : equality ? List.of(false, true) : List.of(false)) {
        List<LinearForm> shortfalls =
            equality || guard.isOrdering() ? guard.surplus(reversed) : List.of();
        if (shortfalls.size() == 1 && covers(shortfalls.get(0), guard.isStrict())) {
          boolean multiplies = laterSizes().allMatch(size -> multiplies(size, shortfalls.get(0)));
          return new RareEvent.Resizing(multiplies ? Slice.EMPTY : need, Set.of(), false, null);
        }
      }
    }
    return handler != null && retries()
        ? new RareEvent.Resizing(need, Set.of(), false, handler)
        : null;
  }

  private boolean covers(LinearForm shortfall, boolean strict) {
    if (shortfall.weightOf(path -> path.isCapacityOf(storage)) != -1) {
      return false;
    }
    boolean multiplies =
        !needIn(shortfall).terms().isEmpty()
            && laterSizes().allMatch(size -> multiplies(size, shortfall));
    return laterSizes()
        .map(size -> size.plus(needIn(shortfall), -1))
        .allMatch(
            spare ->
                spare.terms().values().stream().allMatch(weight -> weight > 0)
                    && spare.constant() >= ((strict || multiplies) ? 0 : 1));
  }

  /** Beside a multiple, a literal is only the size to start with. */
  private Stream<LinearForm> laterSizes() {
    boolean multiplies = sizes.stream().anyMatch(size -> size.state() > 1);
    return sizes.stream()
        .filter(size -> !(multiplies && size.terms().isEmpty() && size.constant() > 0));
  }

  private boolean multiplies(LinearForm size, LinearForm shortfall) {
    LinearForm need = needIn(shortfall);
    return need.paths().allMatch(path -> size.weight(path) > need.weight(path));
  }

  private LinearForm needIn(LinearForm shortfall) {
    return shortfall
        .paths()
        .filter(path -> path.isCapacityOf(storage))
        .map(LinearForm::of)
        .reduce(shortfall, (need, capacity) -> need.plus(capacity, 1));
  }

  /** An access that is tried again would throw if the storage were still too small. */
  private boolean retries() {
    return made.chain().stream()
        .flatMap(
            step ->
                step.all().filter(point -> step.body().graph().dominates(step.at(), point.at())))
        .flatMap(point -> Stream.concat(Stream.of(point), point.inside()))
        .filter(point -> point.opcode() >= Opcodes.IASTORE && point.opcode() <= Opcodes.SASTORE)
        .anyMatch(
            access ->
                FieldPath.of(access.operand(0)).equals(FieldPath.of(store, field))
                    && !Slice.of(access.operand(1)).parameters().stream().allMatch(p -> p == 0));
  }

  private static InstructionGraph.@Nullable Catch handlerBefore(Point step) {
    InstructionGraph graph = step.body().graph();
    return graph.catches().stream()
        .filter(block -> BAD_INDEX.contains(block.type()))
        .filter(block -> !graph.reached(0, (from, to) -> to != block.handler()).get(step.at()))
        .findFirst()
        .orElse(null);
  }
}
