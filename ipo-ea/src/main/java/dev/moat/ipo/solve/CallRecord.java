package dev.moat.ipo.solve;

import dev.moat.callgraph.MethodContext;
import dev.moat.summaries.Origin;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What ran during a call, beyond what its summary shows. A capture claims that <em>every</em>
 * object of an origin stays, so it must know of the ones that a summary leaves out.
 *
 * @param unknown whether code ran that nobody looked at; the lists of targets are then empty
 * @param callees the linked targets whose summaries were applied
 * @param resolved the targets that were found while solving
 * @param skipped the linked targets that could not matter to the summary
 * @param lost the origins of objects that may outlive the call, yet are not in its summary
 */
public record CallRecord(
    boolean unknown,
    List<MethodContext> callees,
    List<MethodContext> resolved,
    List<MethodContext> skipped,
    List<Origin> lost) {
  public static final CallRecord UNKNOWN = unknown(List.of());

  public static CallRecord unknown(List<Origin> lost) {
    return new CallRecord(true, List.of(), List.of(), List.of(), lost);
  }

  /** Collects the record while a body is solved. */
  public static final class Builder {
    final Set<MethodContext> callees = new LinkedHashSet<>();
    final Set<MethodContext> resolved = new LinkedHashSet<>();
    final Set<MethodContext> skipped = new LinkedHashSet<>();
    boolean unknown;

    public Set<MethodContext> resolved() {
      return resolved;
    }

    /** Objects whose origin cannot be named may share it with any others. */
    public void noteAnonymous(boolean anonymous) {
      unknown |= anonymous;
    }

    public CallRecord build(Collection<Origin> lost) {
      return unknown
          ? unknown(List.copyOf(lost))
          : new CallRecord(
              false,
              List.copyOf(callees),
              List.copyOf(resolved),
              List.copyOf(skipped),
              List.copyOf(lost));
    }
  }
}
