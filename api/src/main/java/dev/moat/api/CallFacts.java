package dev.moat.api;

import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What is known at one call. Only what is named conditional needs a test at run time.
 *
 * @param targets every method that it may run, sorted; empty if that is not known. A lambda is a
 *     method of a class that is in no input. To make a lambda, or to join strings and primitives,
 *     runs no method
 * @param conditionalTargets fewer targets, or any at all, that need conditions; empty if none would
 *     help
 * @param arguments for {@code this} and each reference {@code pN}, who can reach the object once
 *     the call has ended, by any alias. {@link Scope#FRAME}: only the calling method, and the call
 *     has left no new reference to it. {@link Scope#CALLER}: the same, but the call may have put it
 *     in its result, an exception, or an object that only the calling method can reach. {@link
 *     Scope#GLOBAL}: perhaps other code, as for every parameter of the calling method and every
 *     object that has escaped before. {@link MethodFacts#arguments} tells whether the call itself
 *     keeps such an argument
 * @param result empty if it returns no reference
 */
public record CallFacts(
    Optional<List<MethodId>> targets,
    Optional<ConditionalTargets> conditionalTargets,
    Map<String, Scope> arguments,
    List<Capture> captures,
    List<ConditionalCapture> conditionalCaptures,
    Optional<Result> result) {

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
