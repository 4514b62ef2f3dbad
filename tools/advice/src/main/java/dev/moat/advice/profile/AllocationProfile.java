package dev.moat.advice.profile;

import dev.moat.api.MethodId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Where a run allocated its bytes.
 *
 * @param running how often the processor was seen in each stack, innermost method first
 */
public record AllocationProfile(
    List<AllocationProfile.Entry> entries, Map<List<MethodId>, Long> running) {
  /** A profile of bytes alone. */
  public AllocationProfile(List<AllocationProfile.Entry> entries) {
    this(entries, Map.of());
  }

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
