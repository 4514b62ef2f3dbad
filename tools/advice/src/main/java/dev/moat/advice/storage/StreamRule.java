package dev.moat.advice.storage;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * A stream, whose stages are objects that are made anew for every run.
 *
 * <pre>{@code
 * items.stream().filter(Item::isOpen).count()  // becomes: a loop
 * }</pre>
 */
public final class StreamRule implements AdviceRule {
  private static final String PACKAGE = "java.util.stream.";
  private static final Pattern MACHINERY =
      Pattern.compile("java\\.util\\.stream\\..*|.*(Spliterator|\\$\\$Lambda|Optional).*");

  @Override
  public String kind() {
    return "stream";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    boolean starts =
        at.isCall()
            && at.type().startsWith(PACKAGE)
            && at.type().endsWith("Stream")
            && !(at.hasReceiver() && isStage(at));
    boolean belongs =
        isStage(at) || (at.isLambda() && Destination.isOnly(at, use -> isStage(use.user())));
    if (!starts && !(belongs && candidate.isProfiled())) {
      return Optional.empty();
    }
    return Optional.of(
        Fix.of("Builds a stream pipeline on every call. Write it as a loop.")
            .provided("the stream is sequential")
            .covering(
                charge -> MACHINERY.matcher(Objects.toString(charge.type(), PACKAGE)).matches()));
  }

  private static boolean isStage(Instruction call) {
    return call.isCall() && call.owner().startsWith(PACKAGE);
  }
}
