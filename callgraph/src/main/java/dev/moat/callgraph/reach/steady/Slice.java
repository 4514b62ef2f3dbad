package dev.moat.callgraph.reach.steady;

import dev.moat.program.classfile.DefUse;
import dev.moat.program.symbol.FieldRef;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/**
 * What a value is computed from, or loaded through.
 *
 * @param parameters positions among those of the method that is asked about
 * @param opaque whether it also depends on something that is not followed
 */
record Slice(Set<Integer> parameters, Set<FieldRef> fields, boolean opaque) {
  static final Slice EMPTY = new Slice(Set.of(), Set.of(), false);

  private static final int MAX_POINTS = 100;

  static Slice of(List<Point> sources) {
    Set<Integer> parameters = new HashSet<>();
    Set<FieldRef> fields = new HashSet<>();
    boolean opaque = false;
    for (Point source : behind(sources)) {
      Stream.ofNullable(source.loaded()).forEach(fields::add);
      if (DefUse.isParameter(source.at())) {
        parameters.add(DefUse.parameter(source.at()));
      } else if (source.at() == DefUse.UNKNOWN) {
        IntStream.range(0, source.chain().get(0).body().call().member().parameterTypes().length)
            .forEach(parameters::add);
      }
      opaque |= isOpaque(source);
    }
    return new Slice(parameters, fields, opaque);
  }

  /** Some values and all that they depend on. The index of an element does not count. */
  static Set<Point> behind(List<Point> sources) {
    Set<Point> seen = new LinkedHashSet<>(sources);
    Deque<Point> pending = new ArrayDeque<>(seen);
    while (!pending.isEmpty()) {
      Point source = pending.remove();
      if (seen.size() > MAX_POINTS) {
        seen.add(source.beside(DefUse.UNKNOWN));
        break;
      }
      int operands = source.opcode() == Opcodes.AALOAD ? 1 : source.operandCount();
      for (int i = 0; i < operands; i++) {
        source.operand(i).stream().filter(seen::add).forEach(pending::add);
      }
    }
    return seen;
  }

  private static boolean isOpaque(Point source) {
    return source.at() == DefUse.UNKNOWN
        || (source.opcode() >= Opcodes.IALOAD && source.opcode() <= Opcodes.SALOAD)
        || (source.isCall() && !source.isArithmetic() && !source.makesStorage());
  }

  boolean meets(Set<Integer> someParameters, Predicate<FieldRef> someFields) {
    return !Collections.disjoint(parameters, someParameters)
        || fields.stream().anyMatch(someFields);
  }
}
