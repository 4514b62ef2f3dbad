package dev.moat.batch;

import dev.moat.api.Statistics;
import org.jspecify.annotations.Nullable;

/**
 * How a job ended.
 *
 * @param work null if the jar failed, or if the report of an earlier run still held
 */
public record JobOutcome(JarRow row, @Nullable Statistics work) {
  /** The outcome in a line, for a log. */
  public String describe() {
    String state = row.failed() ? "failed" : work == null ? "already done" : "done";
    return row.name() + ": " + state + (row.note().isEmpty() ? "" : "; " + row.note());
  }
}
