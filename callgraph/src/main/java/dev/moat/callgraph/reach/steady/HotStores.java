package dev.moat.callgraph.reach.steady;

import static java.util.Objects.requireNonNull;

import dev.moat.program.classfile.DefUse;
import dev.moat.program.symbol.FieldRef;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;

/** What the stores under one method do to fields. It only ever grows. */
final class HotStores {
  private final Set<RareEvent.Reset> resets = new HashSet<>();
  private final Set<FieldRef> stored = new HashSet<>();
  private final Set<FieldRef> storedOften = new HashSet<>();
  private final Set<FieldRef> creeping = new HashSet<>();
  private final Set<FieldRef> trimmed = new HashSet<>();
  private final Set<FieldRef> grownInLoop = new HashSet<>();

  /** Notes an instruction, if it is a store. */
  void note(Point store, boolean rare, Set<Integer> creepingParameters) {
    if (store.callsThreadLocal("remove")) {
      resets.add(new RareEvent.Reset(Point.LOCAL_VALUE, true));
      resets.add(new RareEvent.Reset(ColdCalls.LOCAL_ENTRY, true));
    }
    FieldRef field = store.stored();
    if (field == null || initialises(store)) {
      return;
    }
    stored.add(field);
    if (!rare) {
      storedOften.add(field);
    }
    List<Point> values = store.lastOperand();
    for (Point value : values) {
      Long literal = value.literal();
      if (field.type() != null ? !keeps(store, field, value) : literal == null || literal == 0) {
        resets.add(new RareEvent.Reset(field, true));
      }
      if (field.type() == null && (literal == null || literal != 0)) {
        resets.add(new RareEvent.Reset(field, false));
      }
    }
    if (!creeping.contains(field)) {
      Slice inputs = Slice.of(values);
      if (inputs.opaque() || inputs.meets(creepingParameters, stored::contains)) {
        creeping.add(field);
      }
    }
  }

  private static boolean initialises(Point store) {
    return store.body().call().method().isConstructor()
        && store.opcode() == Opcodes.PUTFIELD
        && store.body().definitions(store.at(), 0).equals(List.of(DefUse.parameter(0)));
  }

  /** A new object is either rare or a finding itself. */
  private static boolean keeps(Point store, FieldRef field, Point value) {
    return FirstUse.isFresh(value)
        || FieldPath.of(List.of(value)).equals(FieldPath.of(store, field));
  }

  /** Notes a store that {@linkplain RareEvents#trims trims} storage. */
  void noteTrim(Point store) {
    if (!initialises(store)) {
      trimmed.add(requireNonNull(store.stored()));
    }
  }

  /** Whether the stores may undo an event. */
  boolean undo(RareEvent event) {
    return has(event.undoneBy())
        || (event.size() != null && trimmed.contains(event.undoneBy().field()));
  }

  void noteGrowthInLoop(FieldRef field) {
    grownInLoop.add(field);
  }

  boolean has(RareEvent.Reset reset) {
    return resets.contains(reset);
  }

  /** Whether a field may be given another object that is not new. */
  boolean replaces(FieldRef field) {
    return field.type() != null && has(new RareEvent.Reset(field, true));
  }

  boolean writes(FieldRef field) {
    return stored.contains(field);
  }

  boolean storesOften(FieldRef field) {
    return storedOften.contains(field);
  }

  /** Whether a field may count upwards: it is computed from fields that are written too. */
  boolean creeps(FieldRef field) {
    return creeping.contains(field);
  }

  boolean growsInLoop(FieldRef field) {
    return grownInLoop.contains(field);
  }

  int size() {
    return Stream.of(resets, stored, storedOften, creeping, trimmed, grownInLoop)
        .mapToInt(Set::size)
        .sum();
  }
}
