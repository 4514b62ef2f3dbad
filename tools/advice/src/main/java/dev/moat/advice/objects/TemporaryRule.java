package dev.moat.advice.objects;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.idiom.Builders;
import dev.moat.advice.idiom.Containers;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import dev.moat.api.Loop;
import dev.moat.api.Scope;
import dev.moat.api.Strategy;
import java.util.Optional;
import java.util.Set;
import org.objectweb.asm.Opcodes;

/**
 * An object that dies with the call, and that the JIT compiler has not removed. It often does, so
 * only a profile brings this advice.
 *
 * <pre>{@code
 * new Point(x, y).length()  // becomes: Math.hypot(x, y)
 * }</pre>
 */
public final class TemporaryRule implements AdviceRule {
  private static final Set<String> LOOKUPS =
      Set.of("get", "getOrDefault", "containsKey", "contains", "remove");

  @Override
  public String kind() {
    return "temporary";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = Builders.messageOf(candidate.at());
    if (!candidate.isProfiled() || !(at.isNew() || Builders.makesText(at))) {
      return Optional.empty();
    }
    String type = Instruction.simple(at.type());
    if (Destination.isOnly(
        at,
        use ->
            use.index() == 1
                && LOOKUPS.contains(use.user().name())
                && Containers.isCollection(use.user().owner(), candidate.code()))) {
      return Optional.of(
          Fix.of(
                  "The %s is made only to look something up. Look up by its parts, in nested maps or with a key that is reused.",
                  type)
              .provided("the collection does not keep the key, and equal parts mean equal keys"));
    }
    return candidate
        .verdict(at)
        .filter(
            site ->
                at.opcode() == Opcodes.NEW
                    && site.scope() == Scope.FRAME
                    && site.loop() != Loop.CARRIED)
        .filter(
            site ->
                !Containers.isContainer(at.type(), candidate.code())
                    && !at.type().equals("java.lang.String"))
        .map(
            site ->
                site.strategy() == Strategy.SCALAR
                    ? Fix.of(
                            "The %s dies with the call, and needs no address. Write its constructor and methods in place, with its fields as local variables, or try moat optimize.",
                            type)
                        .covering(charge -> charge.below().isEmpty())
                    : Fix.of(
                            "The %s dies with the call. Pass its fields instead, or keep one and reset it.",
                            type)
                        .provided("no other thread or nested call uses a kept one meanwhile"));
  }
}
