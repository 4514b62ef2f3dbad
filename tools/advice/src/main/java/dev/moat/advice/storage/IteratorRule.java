package dev.moat.advice.storage;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * An iterator that only serves a loop.
 *
 * <pre>{@code
 * for (Item item : items)  // becomes: items.get(i)
 * }</pre>
 */
public final class IteratorRule implements AdviceRule {
  private static final Set<String> STEPS = Set.of("hasNext", "next");
  private static final Set<String> IMMUTABLE = Set.of("java.util.List#of", "java.util.List#copyOf");

  @Override
  public String kind() {
    return "iterator";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    if (!at.name().equals("iterator")
        && !(at.isNew() && at.method().id().name().equals("iterator"))) {
      return Optional.empty();
    }
    return candidate
        .destination(
            at,
            value -> value.hasReceiver() && Destination.isOnly(value, use -> use.receives(STEPS)))
        .flatMap(end -> fix(end.value(), candidate).map(end::confine));
  }

  private static Optional<Fix> fix(Instruction call, Candidate candidate) {
    ProgramCode code = candidate.code();
    Optional<Instruction> source = call.operand(0);
    String loop = "Makes an iterator for the loop in " + call.where();
    if (code.isSubtype(call.owner(), "java.util.List")
        || source.filter(made -> code.isSubtype(made.type(), "java.util.List")).isPresent()) {
      return Optional.of(
          Fix.of("%s. Loop over the indexes.", loop)
              .provided(
                  source
                      .map(code::initialiser)
                      .filter(made -> IMMUTABLE.contains(made.member()))
                      .isPresent(),
                  "the list has random access, and does not change during the loop")
              .provided(
                  source.filter(list -> list.valuesOfItsVariables().count() > 1).isEmpty(),
                  "the loop does not assign to the list's variable")
              .provided(isForEach(call), "nothing expects a NoSuchElementException"));
    }
    // Whether anything else has a cheaper way is not known, so it takes a profile to mention it.
    return Optional.of(
            Fix.of(
                    "%s. Walk the elements directly, or call forEach with a lambda that captures nothing.",
                    loop)
                .provided("that gives the same elements in the same order"))
        .filter(fix -> candidate.isProfiled());
  }

  private static boolean isForEach(Instruction iterator) {
    return iterator.uses().stream()
        .map(use -> use.user().name())
        .toList()
        .equals(List.of("hasNext", "next"));
  }
}
