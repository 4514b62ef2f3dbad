package dev.moat.advice.profile;

import dev.moat.api.MethodId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Where a run allocated its bytes. */
public record AllocationProfile(List<AllocationProfile.Entry> entries) {
  /**
   * An instruction, by its bytecode offset.
   *
   * @param line its source line, if an agent may have shifted the offset and the line is known
   */
  public record Frame(MethodId method, int offset, @Nullable Integer line) {}

  /**
   * Bytes that were allocated in one place.
   *
   * @param stack the allocating instruction, then as many of its callers as are known
   * @param type such as {@code a.Point} or {@code int[]}, if it is known
   * @param stayed whether its objects were watched, and never seen to leave their frame
   */
  public record Entry(List<Frame> stack, @Nullable String type, long bytes, boolean stayed) {}
}
