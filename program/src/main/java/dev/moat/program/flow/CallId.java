package dev.moat.program.flow;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A call instruction. It is named by what it calls rather than by its position, so that most edits
 * around it leave it, and every summary that holds it, as it was.
 *
 * @param occurrence how many instructions before it call a method of the same name
 */
public record CallId(MethodRef caller, String name, int occurrence) implements Comparable<CallId> {
  private static final Comparator<CallId> ORDER =
      Comparator.comparing(CallId::caller)
          .thenComparing(CallId::name)
          .thenComparingInt(CallId::occurrence);

  public static CallId of(MethodRef caller, Step.Call call) {
    return new CallId(caller, call.method().name(), call.occurrence());
  }

  public static CallId read(Decoder in) {
    return new CallId(in.method(), in.string(), in.integer());
  }

  public Encoder write(Encoder out) {
    return out.method(caller).string(name).number(occurrence);
  }

  /** Its steps in the flow of the caller: one, or one for each copy of a subroutine. */
  public List<Step.Call> stepsIn(Flow flow) {
    List<Step.Call> calls = new ArrayList<>(1);
    for (Step step : flow.steps()) {
      if (step instanceof Step.Call call
          && call.occurrence() == occurrence
          && call.method().name().equals(name)) {
        calls.add(call);
      }
    }
    return calls;
  }

  @Override
  public int compareTo(CallId other) {
    return ORDER.compare(this, other);
  }
}
