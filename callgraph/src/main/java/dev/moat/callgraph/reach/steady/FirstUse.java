package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.TypeInsnNode;

/**
 * Finds the stores that fill a field which a branch has just found empty.
 *
 * <pre>{@code
 * if (iterator == null) { iterator = new Cursor(); }
 * if (!ready) { prepare(); ready = true; }
 * }</pre>
 */
record FirstUse(Hierarchy hierarchy) {
  private static final int MAX_CALLS = 2;
  private static final int MAX_LINKS = 2;

  List<RareEvent> in(Point method) {
    List<RareEvent> events = new ArrayList<>();
    for (Branch branch : Branch.in(method)) {
      FieldPath tested = testedBy(branch);
      FieldRef field = tested == null ? null : tested.last();
      if (field == null || field.isImaginary() || isFinal(field)) {
        continue;
      }
      boolean isZero = branch.relation() == Opcodes.IFEQ;
      IntPredicate guarded = branch.guarded();
      method
          .all()
          .filter(point -> guarded.test(point.at()))
          .flatMap(point -> storesUnder(point, field, MAX_CALLS))
          .filter(store -> FieldPath.of(store, field).equals(tested) && fills(store, field, isZero))
          .forEach(
              store ->
                  events.add(
                      new RareEvent(
                          Excuse.of(Excuse.Kind.FIRST_USE, field),
                          RareEvent.stretchesTo(store),
                          Slice.of(store.holder()),
                          new RareEvent.Reset(field, isZero),
                          null)));
    }
    return events;
  }

  /** The variable that is found to be null, a shared placeholder, or a flag that is set or not. */
  private @Nullable FieldPath testedBy(Branch branch) {
    boolean equal = branch.relation() == Opcodes.IFEQ;
    return switch (branch.test().opcode()) {
      case Opcodes.IFEQ, Opcodes.IFNE -> FieldPath.of(branch.test().operand(0));
      case Opcodes.IFNULL, Opcodes.IFNONNULL -> equal ? FieldPath.of(branch.side(0)) : null;
      case Opcodes.IF_ACMPEQ, Opcodes.IF_ACMPNE ->
          IntStream.of(0, 1)
              .filter(side -> equal && branch.side(1 - side).stream().allMatch(this::isConstant))
              .mapToObj(side -> FieldPath.of(branch.side(side)))
              .findFirst()
              .orElse(null);
      default -> null;
    };
  }

  private boolean isConstant(Point source) {
    FieldRef field = source.loaded();
    return source.opcode() == Opcodes.ACONST_NULL
        || (source.opcode() == Opcodes.GETSTATIC && field != null && isFinal(field));
  }

  private boolean isFinal(FieldRef field) {
    return requireNonNull(hierarchy.program().find(field.owner())).declaresFinal(field);
  }

  private static Stream<Point> storesUnder(Point point, FieldRef field, int calls) {
    if (field.equals(point.stored())) {
      return Stream.of(point);
    }
    return calls == 0
        ? Stream.empty()
        : point.inside().flatMap(inner -> storesUnder(inner, field, calls - 1));
  }

  private boolean fills(Point store, FieldRef field, boolean isZero) {
    List<Point> values = store.lastOperand();
    if (field.type() == null) {
      return values.stream()
          .map(Point::literal)
          .allMatch(value -> value != null && (value != 0) == isZero);
    }
    return values.stream().allMatch(FirstUse::isFresh)
        && (store.holder().isEmpty() || values.stream().noneMatch(value -> isLink(value, field)));
  }

  /** Whether a value is an object that has just been made. */
  static boolean isFresh(Point value) {
    return value.allocates() || value.called().endsWith("#toString");
  }

  /** The next node of a list has an empty field of its own, so filling them never ends. */
  private boolean isLink(Point value, FieldRef field) {
    return value.body().instruction(value.at()) instanceof TypeInsnNode made
        && made.getOpcode() == Opcodes.NEW
        && leadsTo(made.desc, field.owner(), MAX_LINKS);
  }

  private boolean leadsTo(String type, String owner, int links) {
    if (hierarchy.fit(type, owner) != Hierarchy.Fit.NO
        || hierarchy.fit(owner, type) != Hierarchy.Fit.NO) {
      return !type.equals(Types.OBJECT);
    }
    return links > 0
        && hierarchy.ancestry(type).chain().stream()
            .flatMap(file -> file.fields().entrySet().stream())
            .filter(field -> (field.getValue() & (Opcodes.ACC_STATIC | Opcodes.ACC_FINAL)) == 0)
            .map(field -> field.getKey().type())
            .anyMatch(next -> next != null && leadsTo(next, owner, links - 1));
  }
}
