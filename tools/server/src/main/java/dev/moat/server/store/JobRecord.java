package dev.moat.server.store;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.moat.api.Statistics;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A job as it is stored. A change to these records needs a new {@link JobStore#FORMAT}.
 *
 * @param number its place in the order of arrival
 * @param created milliseconds since the epoch, as is {@code finished}
 * @param attempts how often it was started, not counting runs that an orderly stop ended
 */
public record JobRecord(
    String id,
    long number,
    long created,
    Upload upload,
    State state,
    int attempts,
    @Nullable Long finished,
    @Nullable Result result,
    RefusedRequest.@Nullable Detail error) {
  /** Where a job stands. */
  public enum State {
    QUEUED,
    RUNNING,
    DONE,
    FAILED,
    CANCELLED;

    @JsonValue
    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }

    public boolean isFinal() {
      return this != QUEUED && this != RUNNING;
    }
  }

  /**
   * What is known of a report without reading it.
   *
   * @param fingerprint that of the program, which covers the JDK and the build of Moat
   * @param answers a hash of the report without its statistics
   * @param checksum the CRC of its file
   */
  public record Result(
      String fingerprint, String answers, long checksum, Counts counts, Stats stats) {}

  /** A copy of the API's statistics, which may grow while the stored form may not. */
  public record Stats(int methodsAnalyzed, int methodsReused, int bodiesBuilt, int methodsRefined) {
    public static Stats of(Statistics work) {
      return new Stats(
          work.methodsAnalyzed(), work.methodsReused(), work.bodiesBuilt(), work.methodsRefined());
    }
  }

  /** The lengths of a report's lists. */
  public record Counts(int sites, int captures, int methods, int problems) {}

  public static JobRecord queued(String id, long number, Upload upload) {
    return new JobRecord(
        id, number, System.currentTimeMillis(), upload, State.QUEUED, 0, null, null, null);
  }

  public JobRecord with(State state, int attempts) {
    return new JobRecord(id, number, created, upload, state, attempts, null, null, null);
  }

  public JobRecord done(Result result) {
    return ended(State.DONE, result, null);
  }

  public JobRecord failed(RefusedRequest cause) {
    return ended(State.FAILED, null, cause.detail());
  }

  public JobRecord cancelled() {
    return ended(State.CANCELLED, null, null);
  }

  /** The result of a job that is done; a refusal for any other. */
  public Result requireResult() {
    if (result == null) {
      String cause = error == null ? "" : ": " + error.message();
      throw new RefusedRequest(
          RefusedRequest.Reason.NOT_DONE,
          "the job has no result; its state is " + state.label() + cause);
    }
    return result;
  }

  private JobRecord ended(
      State state, @Nullable Result result, RefusedRequest.@Nullable Detail error) {
    return new JobRecord(
        id, number, created, upload, state, attempts, System.currentTimeMillis(), result, error);
  }
}
