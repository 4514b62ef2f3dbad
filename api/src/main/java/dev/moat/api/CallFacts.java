package dev.moat.api;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What is known at one call. Only what is named conditional needs a test at run time.
 *
 * @param targets every method that it may run, sorted; empty if that is not known. A lambda is a
 *     method of a class that is in no input
 * @param conditionalTargets fewer targets, or any at all, that need conditions; null if none would
 *     help
 * @param arguments for {@code this} and each reference {@code pN}, how far this call lets the
 *     object get, through that argument or an alias among the others. {@link Scope#CALLER} means
 *     into the result, an exception or another argument
 * @param result null if it returns no reference
 */
public record CallFacts(
    Optional<List<MethodId>> targets,
    @Nullable ConditionalTargets conditionalTargets,
    Map<String, Scope> arguments,
    List<Capture> captures,
    List<ConditionalCapture> conditionalCaptures,
    @Nullable Result result) {

  /** What {@link MethodFacts#whyNot} can be asked about a call. */
  public enum Claim {
    /** Its {@link #targets} are known. */
    KNOWN_TARGETS,
    /** Its result, if that is a reference, is {@link Result.Kind#FRESH}. */
    FRESH_RESULT,
    /** Its result, if that is a reference, {@linkplain Result#stays stays} in the frame. */
    STAYING_RESULT,
    /** It misses no capture. There is one step for each, and none in an edited body. */
    ALL_CAPTURED,
    /** It {@linkplain MethodEffects#alwaysReturns always returns}. */
    ALWAYS_RETURNS
  }

  /** The targets of a call if all of some conditions hold. */
  public record ConditionalTargets(List<MethodId> targets, List<Condition> conditions) {}

  /**
   * What a call returns, unless it returns null.
   *
   * @param arguments the names of those that it may be, for {@link Kind#ARGUMENT} and {@link
   *     Kind#FRESH_OR_ARGUMENT}
   * @param stays whether it is a new object that is unreachable once the caller's own call ends
   */
  public record Result(Kind kind, List<String> arguments, boolean stays) {
    /** Where the object comes from. */
    public enum Kind {
      /** It is made during the call, and is no other code's to reach. */
      FRESH,
      /** It is one of the arguments. */
      ARGUMENT,
      /** It is either. */
      FRESH_OR_ARGUMENT,
      /** It may be anything. */
      ANY
    }
  }
}
