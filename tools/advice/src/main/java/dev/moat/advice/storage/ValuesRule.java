package dev.moat.advice.storage;

import dev.moat.advice.code.ClassCode;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.idiom.EnumValues;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.Optional;

/**
 * An enum's {@code values()}, which copies its array on every call.
 *
 * <pre>{@code
 * Color.values()[index]  // becomes: COLORS[index]
 * }</pre>
 */
public final class ValuesRule implements AdviceRule {
  @Override
  public String kind() {
    return "values";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    return Optional.of(at)
        .filter(call -> call.name().equals("values"))
        .flatMap(candidate.code()::callee)
        .filter(callee -> EnumValues.isDeclaredBy(callee.owner().node(), callee.id()))
        .map(
            callee ->
                Fix.of(
                        "%s.values() copies its array on every call. Keep one copy in a private static final field.",
                        Instruction.simple(at.owner()))
                    .provided(
                        Destination.isOnly(at, Containers::readsArray),
                        "nothing writes to the array")
                    .provided(
                        !isMadeWith(callee.owner(), at.method().owner()),
                        "that field is not in a class that the enum's constants use"));
  }

  /** While the constants are being made, {@code values()} throws. */
  private static boolean isMadeWith(ClassCode enumClass, ClassCode user) {
    return !enumClass.equals(user)
        && enumClass
            .methods(method -> method.name.startsWith("<"))
            .flatMap(method -> method.instructions().stream())
            .anyMatch(step -> step.owner().equals(user.name()));
  }
}
