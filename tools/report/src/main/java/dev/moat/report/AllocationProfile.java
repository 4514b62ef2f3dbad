package dev.moat.report;

import dev.moat.api.MethodId;
import java.util.List;

/** Where a run allocated its bytes. */
public record AllocationProfile(List<AllocationProfile.Entry> entries) {
  /** An instruction, by its bytecode offset. */
  public record Frame(MethodId method, int offset) {}

  /**
   * Bytes that were allocated in one place.
   *
   * @param stack the allocating instruction, then as many of its callers as are known
   * @param stayed whether its objects were watched, and never seen to leave their frame
   */
  public record Entry(List<Frame> stack, long bytes, boolean stayed) {}
}
