package dev.moat.advice.objects;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Fix;
import java.util.Optional;

/**
 * An exception that is thrown so often that its stack trace shows in a profile.
 *
 * <pre>{@code
 * super(message);  // becomes: super(message, null, false, false);
 * }</pre>
 */
public final class StackTraceRule implements AdviceRule {
  @Override
  public String kind() {
    return "stack-trace";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction call = candidate.at().invocation();
    Fix fix =
        call.name().equals("<init>")
            ? Fix.of(
                    "Records a stack trace for each exception. Return a value instead, or use an exception whose constructor turns the trace off.")
                .provided("nobody reads the trace")
            : Fix.of(
                    "%s often throws here, and records a stack trace each time. Test the input first.",
                    call.name())
                .provided("the test refuses exactly what the call would");
    return Optional.of(
            fix.covering(charge -> charge.passes("java.lang.Throwable#fillInStackTrace")))
        .filter(found -> candidate.isProfiled());
  }
}
