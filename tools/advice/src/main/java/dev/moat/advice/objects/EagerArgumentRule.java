package dev.moat.advice.objects;

import dev.moat.advice.code.Expressions;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.Operand;
import dev.moat.advice.code.Reach;
import dev.moat.advice.code.Varargs;
import dev.moat.advice.idiom.Boxes;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * An argument that the callee needs only when something fails, is absent or is logged.
 *
 * <pre>{@code
 * require(size > 0, "bad size " + size);  // becomes: if (size <= 0) throw ...
 * }</pre>
 */
public final class EagerArgumentRule implements AdviceRule {
  private static final Set<String> QUIET_LEVELS =
      Set.of("debug", "trace", "fine", "finer", "finest");
  private static final Map<String, String> LAZY_TWINS =
      Map.of(
          "orElse", "orElseGet",
          "requireNonNullElse", "requireNonNullElseGet",
          "putIfAbsent", "computeIfAbsent",
          "getOrDefault", "get");
  private static final Set<String> LOGGERS =
      Set.of(
          "java.util.logging.Logger",
          "org.slf4j.Logger",
          "org.apache.logging.log4j.Logger",
          "org.apache.commons.logging.Log");
  private static final String NO_EFFECT = "making it has no effect that matters";
  private static final String MOVABLE = NO_EFFECT + ", and its parts do not change first";

  @Override
  public String kind() {
    return "eager-argument";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction value = Builders.messageOf(candidate.at());
    boolean isText = Builders.makesText(value);
    Operand use = Varargs.around(value).map(Varargs::passed).or(value::onlyUse).orElse(null);
    if (use == null
        || !use.user().isCall()
        || use.isReceiver()
        || !(isText || value.isNew() || Boxes.boxes(value))) {
      return Optional.empty();
    }
    Instruction call = use.user();
    boolean movable =
        Builders.isPureConcat(value)
            && value.equals(candidate.at())
            && Expressions.hasPlainOperands(value)
            && Expressions.keepsLocals(value, call);
    if (QUIET_LEVELS.contains(call.name()) && call.owner().matches(".*Log(ger)?")) {
      return Optional.of(
              Fix.of("Made even when %s logging is off. Test the level first.", call.name())
                  .provided(LOGGERS.contains(call.owner()), "the logger ignores it then")
                  .provided(
                      Expressions.onlyReadsBesides(call, value),
                      "the rest of the call has no effect")
                  .provided(movable, MOVABLE))
          .filter(fix -> !testsLevel(call));
    }
    String twin = LAZY_TWINS.get(call.name());
    if (twin != null
        && call.owner().startsWith("java.util.")
        && use.index() == call.operands().size() - 1) {
      return Optional.of(
              Fix.of(
                      "Made even when %s does not need it. Call %s, and make it only for an absent value.",
                      call.name(), twin)
                  .provided(NO_EFFECT))
          .filter(fix -> !Boxes.boxes(value) && value.onlyUse().equals(Optional.of(use)));
    }
    return candidate
        .code()
        .callee(call)
        .filter(callee -> use.index() < callee.parameters().size())
        .filter(
            callee ->
                Destination.isOnly(
                    callee.parameters().get(use.index()), read -> Reach.onlyThrows(read.user())))
        .filter(callee -> !Reach.onlyThrows(callee.instructions().get(0)))
        .map(
            callee ->
                Fix.of(
                        "Made on every call, but %s needs it only to throw. Test first, and make it in the branch that throws.",
                        call.name())
                    .provided(movable, MOVABLE)
                    .provided(Expressions.onlyTests(callee), call.name() + " does nothing else")
                    .provided(
                        !callee.isOverridable(), "no override of " + call.name() + " needs it"));
  }

  private static boolean testsLevel(Instruction log) {
    return log.method().instructions().stream()
        .filter(test -> test.name().matches("is\\w*Enabled|isLoggable"))
        .anyMatch(test -> Reach.after(test, Set.of()).contains(log));
  }
}
