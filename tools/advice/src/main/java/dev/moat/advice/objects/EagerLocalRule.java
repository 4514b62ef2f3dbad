package dev.moat.advice.objects;

import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.Reach;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * An object that is made before the branch that needs it.
 *
 * <pre>{@code
 * String message = "bad " + id;
 * if (failed) report(message);  // the first line moves into the branch
 * }</pre>
 */
public final class EagerLocalRule implements AdviceRule {
  @Override
  public String kind() {
    return "eager-local";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction made = Builders.messageOf(candidate.at());
    if (!(made.isNew() || Builders.makesText(made) || made.isCapturingLambda())
        || !Destination.isOnly(made, Operand::hasOneSource)) {
      return Optional.empty();
    }
    Set<Instruction> users = made.uses().stream().map(Operand::user).collect(Collectors.toSet());
    Set<Instruction> before = Reach.after(made, users);
    List<Instruction> first = before.stream().filter(users::contains).toList();
    boolean avoidable =
        before.stream()
            .anyMatch(end -> !users.contains(end) && (Reach.isReturn(end) || end.equals(made)));
    // A use in a loop of its own would make one object into many.
    if (!avoidable
        || first.size() != 1
        || Reach.possiblyAfter(first.get(0), Set.of(made)).contains(first.get(0))) {
      return Optional.empty();
    }
    return Optional.of(
        Fix.of(
                "%s is made on every path, but first needed in %s. Make it there.",
                made.variable().orElse("It"), first.get(0).where())
            .provided(
                made.equals(candidate.at())
                    && canMove(made, Reach.possiblyAfter(made, users))
                    && users.size() == 1,
                "making it has no effect, and what it is made from does not change in between"));
  }

  /** It reads only constants and variables, and no variable but its own is set on the way. */
  private static boolean canMove(Instruction made, Set<Instruction> way) {
    boolean pure =
        Builders.isPureConcat(made)
            || made.isLambda()
            || (Containers.hidesCapacity(made.type())
                && made.isNew()
                && made.arguments().isEmpty());
    return pure
        && Expressions.hasPlainOperands(made)
        && made.arguments().stream()
            .flatMap(Set::stream)
            .allMatch(value -> value.offset() < 0 || value.isConstant())
        && way.stream().filter(Expressions::setsLocal).count() <= 1;
  }
}
