package dev.moat.summaries;

import dev.moat.program.flow.Flow;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import org.jspecify.annotations.Nullable;

/**
 * The instruction that makes an object. It is named by what it makes rather than by its position,
 * so that most edits of the method around it leave it, and every summary that holds it, as it was.
 *
 * @param what the type that it allocates, or the name of the modelled method that it calls
 * @param occurrence how many instructions before it do the same
 */
public record Origin(MethodRef method, String what, boolean isCall, int occurrence)
    implements Comparable<Origin> {
  /** A model made the object, under a call that can no longer be named. */
  public static final Origin UNKNOWN = new Origin(new MethodRef("", "", ""), "", true, 0);

  public static Origin of(MethodRef method, Step.Allocate step) {
    return new Origin(method, step.type(), false, step.occurrence());
  }

  @Override
  public int compareTo(Origin other) {
    if (this == other) {
      return 0;
    }
    int order = method.compareTo(other.method);
    if (order == 0) {
      order = what.compareTo(other.what);
    }
    if (order == 0) {
      order = Boolean.compare(isCall, other.isCall);
    }
    return order != 0 ? order : Integer.compare(occurrence, other.occurrence);
  }

  /** Whether it is a call that some method makes to a model. */
  public boolean isCallIn(MethodRef caller) {
    return isCall && method.equals(caller);
  }

  /** The ordinal of the instruction in the flow of its method. */
  public int ordinalIn(Flow flow) {
    for (Step step : flow.steps()) {
      if (isCall
          ? step instanceof Step.Call call
              && call.occurrence() == occurrence
              && call.method().name().equals(what)
          : step instanceof Step.Allocate made
              && made.occurrence() == occurrence
              && made.type().equals(what)) {
        return step.at();
      }
    }
    throw new IllegalStateException("no instruction of " + method + " makes " + what);
  }

  // The generated equals and hashCode go through method handles, which the quick compiler runs
  // slowly.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Origin that
        && method.equals(that.method)
        && what.equals(that.what)
        && isCall == that.isCall
        && occurrence == that.occurrence;
  }

  @Override
  public int hashCode() {
    return (method.hashCode() * 31 + what.hashCode()) * 31 + occurrence;
  }
}
