package dev.moat.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One way in which a call may take memory.
 *
 * @param subject the type that is allocated, or the method that may allocate, as {@code a.B#run}
 * @param steps the calls that lead there, and last the instruction itself
 * @param callee the method that may allocate, if the last step calls one
 * @param besideUnknown whether each way there has a call that may also run unknown code, and that
 *     is either reported too, or promised not to allocate by a callee of the inputs
 * @param certain whether the first step cannot return without taking the last
 * @param refusal why it is not excused in a steady state, if it looks like growth or first use
 * @param others the other causes under the same instruction of the inputs
 */
@ForMoatTools
public record Allocation(
    Kind kind,
    String subject,
    List<Trace.Step> steps,
    @Nullable MethodId callee,
    boolean besideUnknown,
    boolean certain,
    @Nullable String refusal,
    List<Allocation> others) {
  /** One that names no callee. */
  public Allocation(Kind kind, String subject, List<Trace.Step> steps) {
    this(kind, subject, steps, null, false, false, null, List.of());
  }

  /** What the last step does. */
  public enum Kind {
    /** It makes an object, an array or a string. */
    OBJECT,
    /** It makes a lambda that captures something. */
    LAMBDA,
    /** It calls a native method. */
    NATIVE_CODE,
    /** It calls code that cannot be seen, or any of more than a few methods. */
    UNKNOWN_CODE,
    /** It is too large to follow. */
    LIMIT
  }
}
