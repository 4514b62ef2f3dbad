package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.FieldRef;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * A value as a chain of loads. Two equal paths name the same variable.
 *
 * @param start what the first load is from; empty for a static field
 */
record FieldPath(List<Object> start, List<FieldRef> fields) {
  static final FieldRef LENGTH = FieldRef.imaginary("length");

  private static final int MAX_LENGTH = 5;

  /** The path of the variable that a load or a store names. */
  static FieldPath of(Point access, FieldRef field) {
    return of(access.holder(), MAX_LENGTH).then(field);
  }

  static FieldPath of(List<Point> sources) {
    return of(sources, MAX_LENGTH);
  }

  private static FieldPath of(List<Point> sources, int room) {
    List<FieldPath> paths = sources.stream().map(source -> of(source, room)).distinct().toList();
    return paths.size() == 1 ? paths.get(0) : new FieldPath(List.copyOf(sources), List.of());
  }

  private static FieldPath of(Point source, int room) {
    FieldRef field = source.opcode() == Opcodes.ARRAYLENGTH ? LENGTH : source.loaded();
    if (room > 0 && field != null) {
      return of(source.holder(), room - 1).then(field);
    }
    return room > 0 && source.opcode() == Opcodes.AALOAD
        ? new FieldPath(List.of(of(source.operand(0), room - 1), source.operand(1)), List.of())
        : new FieldPath(List.of(source), List.of());
  }

  FieldPath then(FieldRef field) {
    return new FieldPath(start, Stream.concat(fields.stream(), Stream.of(field)).toList());
  }

  @Nullable FieldRef last() {
    return fields.isEmpty() ? null : fields.get(fields.size() - 1);
  }

  /** Whether it is the length of an array or the capacity of a buffer. */
  boolean isCapacity() {
    FieldRef last = last();
    return last != null
        && (last.equals(LENGTH)
            || (last.owner().equals("java/nio/Buffer") && last.name().equals("capacity")));
  }

  boolean isCapacityOf(FieldPath storage) {
    return isCapacity() && storage.then(requireNonNull(last())).equals(this);
  }
}
