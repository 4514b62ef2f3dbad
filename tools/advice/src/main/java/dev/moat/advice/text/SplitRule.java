package dev.moat.advice.text;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.Optional;
import java.util.Set;

/**
 * A string that is cut into an array, of which the pieces are only read.
 *
 * <pre>{@code
 * line.split(",")[0]  // becomes: line.substring(0, line.indexOf(','))
 * }</pre>
 */
public final class SplitRule implements AdviceRule {
  private static final Set<String> METHODS =
      Set.of("java.lang.String#split", "java.util.regex.Pattern#split");

  @Override
  public String kind() {
    return "split";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    if (!METHODS.contains(at.member()) || !Destination.isOnly(at, SplitRule::reads)) {
      return Optional.empty();
    }
    return Optional.of(
        Fix.of(
                "Makes a list and an array of all pieces. Scan for the separator, and cut out only what is needed.")
            .provided("empty and missing pieces are treated as before")
            .covering(charge -> !charge.passes("java.lang.String#substring")));
  }

  private static boolean reads(Operand use) {
    return Containers.readsArray(use) || use.user().member().equals("java.util.Arrays#asList");
  }
}
