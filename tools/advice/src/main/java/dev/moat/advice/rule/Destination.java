package dev.moat.advice.rule;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.advice.profile.Attribution;
import dev.moat.advice.profile.Charge;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.objectweb.asm.Opcodes;

/**
 * Where an object ends up once it has been returned as often as it is.
 *
 * @param value the instruction that makes it or, in a caller, the call that returns it
 * @param charges the samples that went there
 */
public record Destination(Instruction value, List<Charge> charges) {
  /** Whether a value has uses, and all pass a test. */
  public static boolean isOnly(Instruction value, Predicate<Operand> test) {
    return !value.uses().isEmpty() && value.uses().stream().allMatch(test);
  }

  /** Follows a value up the stack of a sample, for as long as it is returned and not stored. */
  static Instruction of(Instruction made, Charge charge, Attribution attribution) {
    Instruction value = made;
    for (AllocationProfile.Frame caller : charge.above()) {
      Optional<Instruction> call =
          isHandedBack(value) ? attribution.call(caller, value.method().id()) : Optional.empty();
      if (call.isEmpty()) {
        break;
      }
      value = call.get();
    }
    return value;
  }

  private static boolean isHandedBack(Instruction value) {
    Set<Integer> opcodes =
        value.uses().stream()
            .filter(use -> use.index() > 0 || use.user().opcode() != Opcodes.PUTFIELD)
            .map(use -> use.user().opcode())
            .collect(Collectors.toSet());
    return opcodes.contains(Opcodes.ARETURN)
        && !opcodes.contains(Opcodes.PUTFIELD)
        && !opcodes.contains(Opcodes.PUTSTATIC);
  }

  /** Confines a fix to the samples that came here. */
  public Fix confine(Fix fix) {
    Set<Charge> own = Collections.newSetFromMap(new IdentityHashMap<>());
    own.addAll(charges);
    return fix.covering(fix.covers().and(own::contains));
  }
}
