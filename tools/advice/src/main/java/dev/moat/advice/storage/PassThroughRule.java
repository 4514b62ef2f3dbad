package dev.moat.advice.storage;

import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * A collection or a string that is built only to be poured into another.
 *
 * <pre>{@code
 * all.addAll(childrenOf(node))  // becomes: addChildren(node, all)
 * }</pre>
 */
public final class PassThroughRule implements AdviceRule {
  @Override
  public String kind() {
    return "pass-through";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    Instruction made = at.hasReceiver() ? Builders.receiverOf(at) : at;
    if (made.isNew() && Containers.isCollection(made.type(), candidate.code())) {
      return collection(candidate, made);
    }
    boolean ownBuilder = made.isNew() && Builders.isBuilder(made.type());
    Optional<Instruction> text =
        ownBuilder
            ? Builders.resultOf(made)
            : Optional.of(at)
                .filter(
                    call ->
                        call.isConcat()
                            || (Builders.isBuilder(call.owner())
                                && call.name().equals("toString")));
    return text.flatMap(
            result ->
                candidate.destination(
                    result, value -> Destination.isOnly(value, PassThroughRule::isAppended)))
        .map(
            end ->
                end.confine(
                    Fix.of(
                            "The string is only appended to a builder, in %s. Append its pieces to that builder.",
                            end.value().where())
                        .provided(
                            end.value().equals(at)
                                && Builders.isPureConcat(at)
                                && Expressions.hasPlainOperands(at)
                                && end.value()
                                    .onlyUse()
                                    .filter(
                                        use ->
                                            use.user().offset() == nextOffset(at)
                                                && use.user()
                                                    .owner()
                                                    .equals("java.lang.StringBuilder"))
                                    .isPresent(),
                            "nothing reads or adds to that builder in between")));
  }

  private static int nextOffset(Instruction at) {
    List<Instruction> all = at.method().instructions();
    return all.get(all.indexOf(at) + 1).offset();
  }

  private static boolean isAppended(Operand use) {
    return !use.isReceiver() && Builders.appends(use.user());
  }

  private static Optional<Fix> collection(Candidate candidate, Instruction made) {
    Predicate<Operand> drains =
        use -> Containers.isCopiedBy(use) || use.receives(Set.of("iterator", "forEach"));
    Predicate<Operand> fills = use -> use.receives(Set.of("add", "addAll", "put", "isEmpty"));
    return candidate
        .destination(
            made,
            value ->
                Destination.isOnly(value, value.equals(made) ? drains.or(fills) : drains)
                    && value.uses().stream().filter(drains).count() == 1
                    && made.arguments().isEmpty())
        .map(
            end ->
                end.confine(
                    Fix.of(
                            "The %s is only filled and then read once, in %s. Hand each element straight to what reads it.",
                            Instruction.simple(made.type()),
                            end.value().uses().stream()
                                .filter(drains)
                                .toList()
                                .get(0)
                                .user()
                                .where())
                        .provided(
                            "reading an element early changes nothing that is still to be added")
                        .provided(
                            made.type().endsWith("List"), "order and duplicates do not matter")));
  }
}
