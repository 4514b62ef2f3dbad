package dev.moat.batch;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Progress;
import dev.moat.api.Report;
import dev.moat.report.json.JsonReport;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CancellationException;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Analyses jars into a directory. A batch is {@link #start}, then {@link #run} for each job, in any
 * order, on any thread or machine, and then {@link #finish}.
 *
 * <p>Beside each report lies a receipt with the fingerprint of all that it was made from, so a
 * later run skips exactly what is still right.
 */
public final class Batch {
  private static final String TABLE = "summary.csv";
  private static final int MAX_NOTE = 300;

  private final Output output;
  private final Repository repository;
  private final Function<List<Path>, MoatBuilder> builders;

  /**
   * Prepares to run jobs.
   *
   * @param builders gives a builder with the shared options, and with a jar's dependencies first on
   *     its class path
   */
  public Batch(Output output, Repository repository, Function<List<Path>, MoatBuilder> builders) {
    this.output = output;
    this.repository = repository;
    this.builders = builders;
  }

  /** Makes the output ready, and gives each item its place in it. */
  public static List<BatchJob> start(List<Item> items, Output output) throws IOException {
    output.prepare(BatchJob.REPORTS);
    output.prepare(BatchJob.RECEIPTS);
    return BatchJob.of(items);
  }

  /** Writes the table. */
  public static void finish(List<JarRow> rows, Output output) throws IOException {
    output.write(TABLE, out -> BatchTable.writeCsv(rows, out));
  }

  /**
   * Analyses one jar.
   *
   * @throws IOException if the output cannot be written; a bad jar only fails its own row
   * @throws CancellationException if the thread is interrupted
   */
  public JobOutcome run(BatchJob job, Progress progress) throws IOException {
    Subject subject;
    try {
      subject = Subject.of(job.item(), repository);
    } catch (IOException | RuntimeException e) {
      return fail(job, e.getMessage());
    }
    try (Moat moat = builders.apply(subject.classPath()).input(subject.jar()).open()) {
      String note =
          subject.trouble() == null
              ? ""
              : brief("some dependencies are missing: " + subject.trouble());
      List<Long> earlier = earlierCounts(job, moat.fingerprint());
      if (!earlier.isEmpty()) {
        return new JobOutcome(new JarRow(job.item().name(), job.report(), earlier, note), null);
      }
      Report report = moat.report(progress);
      List<Long> counts = JarRow.count(report);
      save(job, report, counts, moat.fingerprint());
      return new JobOutcome(
          new JarRow(job.item().name(), job.report(), counts, note), report.statistics());
    } catch (MoatException e) {
      return fail(job, e.getMessage());
    } catch (OutOfMemoryError e) {
      return fail(job, "out of memory; give the JVM a larger heap");
    } catch (RuntimeException | StackOverflowError e) {
      return fail(job, "a fault in Moat: " + e);
    }
  }

  /** Gives a jar up. The report of an earlier version of it must not pass for this one's. */
  public JobOutcome fail(BatchJob job, @Nullable String cause) throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      // The jar is not to blame, and a second attempt at it may have written the report by now.
      throw new CancellationException(job.item().name() + " was interrupted");
    }
    if (output.delete(job.receipt())) {
      output.delete(job.report());
    }
    return new JobOutcome(JarRow.failure(job.item(), brief(cause)), null);
  }

  private void save(BatchJob job, Report report, List<Long> counts, String fingerprint)
      throws IOException {
    output.delete(job.receipt());
    output.write(job.report(), out -> JsonReport.write(report, out));
    String line =
        proof(job, fingerprint)
            + counts.stream().map(String::valueOf).collect(Collectors.joining(" "));
    output.write(job.receipt(), out -> out.write(line.getBytes(StandardCharsets.US_ASCII)));
  }

  /** The counts of a report that still holds; none if there is no such report. */
  private List<Long> earlierCounts(BatchJob job, String fingerprint) {
    try (InputStream receipt = output.read(job.receipt())) {
      String line = new String(receipt.readAllBytes(), StandardCharsets.US_ASCII);
      String proof = proof(job, fingerprint);
      List<Long> counts =
          line.startsWith(proof)
              ? Arrays.stream(line.substring(proof.length()).split(" ", -1))
                  .map(Long::valueOf)
                  .toList()
              : List.of();
      return counts.size() == JarRow.COUNTS.size() ? counts : List.of();
    } catch (IOException | NumberFormatException absentOrDamaged) {
      return List.of();
    }
  }

  private String proof(BatchJob job, String fingerprint) throws IOException {
    return fingerprint + " " + output.size(job.report()) + " ";
  }

  private static String brief(@Nullable String message) {
    String text = Objects.toString(message, "");
    return text.length() <= MAX_NOTE ? text : text.substring(0, MAX_NOTE) + "...";
  }
}
