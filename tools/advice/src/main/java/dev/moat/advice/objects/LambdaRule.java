package dev.moat.advice.objects;

import dev.moat.advice.code.ClassCode;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.code.Reach;
import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.rule.Candidate;
import dev.moat.advice.rule.Destination;
import dev.moat.advice.rule.Fix;
import dev.moat.api.Route;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.objectweb.asm.Opcodes;

/**
 * A lambda that captures something, and so is a new object each time. Kotlin compiles one to a
 * class, as Java does an anonymous one.
 *
 * <pre>{@code
 * cache.computeIfAbsent(key, k -> load(k))  // becomes: get first
 * }</pre>
 */
public final class LambdaRule implements AdviceRule {
  private static final Pattern SHARED_VARIABLE =
      Pattern.compile("(kotlin\\.jvm\\.internal\\.Ref\\$|scala\\.runtime\\.)\\w+Ref");
  private static final Set<Route> KEPT =
      Set.of(Route.PARAM, Route.RETURN, Route.STATIC, Route.THREAD);

  @Override
  public String kind() {
    return "lambda";
  }

  @Override
  public Optional<Fix> match(Candidate candidate) {
    Instruction at = candidate.at();
    if (at.isNew() && SHARED_VARIABLE.matcher(at.type()).matches()) {
      return Optional.of(
          Fix.of(
                  "A lambda assigns to %s, which puts it on the heap. Let the lambda return the value, or make it inline.",
                  at.variable().orElse("a local variable"))
              .provided("the lambda runs only during this call"));
    }
    if (!at.isCapturingLambda() && !(at.isNew() && isFunctionClass(at.type(), candidate.code()))) {
      return Optional.empty();
    }
    String callee = at.onlyUse().map(use -> use.user().name()).orElse("");
    // Java leaves the identity of a lambda open, but a set of listeners relies on it.
    boolean anonymous =
        at.isLambda()
            && candidate.stays(at)
            && candidate.verdict(at).filter(site -> !site.identity()).isPresent();
    String shared = "nothing compares it by identity, and it has no state";
    if (Reach.inLoop(at)
        && at.arguments().stream().allMatch(value -> Reach.isInvariant(value, at))) {
      return Optional.of(
          Fix.of("The lambda captures the same values on each turn. Make it before the loop.")
              .provided(!checksReceiver(at), "the receiver of the method reference is not null")
              .provided(anonymous, shared));
    }
    if (callee.equals("computeIfAbsent")) {
      return Optional.of(
          Fix.of("The capturing lambda is made even when the key is present. Call get first.")
              .provided("the map's get has no effect of its own"));
    }
    if (at.arguments().size() == 1
        && at.method().isThis(at.arguments().get(0))
        && !at.method().id().name().equals("<init>")) {
      return Optional.of(
          Fix.of("The lambda captures only this. Keep it in a final field.")
              .provided("it is not needed before that field is set")
              .provided(anonymous, shared));
    }
    boolean kept =
        candidate
            .verdict(at)
            .filter(
                site ->
                    site.routes().stream().anyMatch(KEPT::contains)
                        && !site.routes().contains(Route.UNKNOWN_CALL))
            .isPresent();
    boolean lent =
        Destination.isOnly(at, use -> use.user().isCall() && !use.user().name().equals("<init>"));
    return Optional.of(
            Fix.of(
                    "The lambda captures %s. %s.",
                    captured(at),
                    callee.equals("forEach")
                        ? "Write a loop"
                        : "Pass that as an argument, or write its code in place")
                .provided(candidate.stays(at), "it runs only during this call")
                .provided("the code that replaces it calls it just as often"))
        .filter(fix -> lent && !kept && candidate.isProfiled());
  }

  /** A bound method reference throws if its receiver is null, even for a loop of no turns. */
  private static boolean checksReceiver(Instruction lambda) {
    return lambda.arguments().stream()
        .flatMap(Set::stream)
        .flatMap(value -> value.uses().stream())
        .anyMatch(use -> Set.of("requireNonNull", "getClass").contains(use.user().name()));
  }

  private static boolean isFunctionClass(String type, ProgramCode code) {
    return code.isSubtype(type, "kotlin.jvm.internal.Lambda")
        || code.find(type)
            .map(ClassCode::node)
            .filter(node -> node.outerClass != null && node.interfaces.size() == 1)
            .filter(
                node ->
                    node.methods.stream()
                            .filter(method -> (method.access & Opcodes.ACC_SYNTHETIC) == 0)
                            .count()
                        == 2)
            .isPresent();
  }

  private static String captured(Instruction lambda) {
    int count = lambda.arguments().size();
    return count == 1 ? "a value" : count + " values";
  }
}
