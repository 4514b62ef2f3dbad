package dev.moat.batch;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Progress;
import dev.moat.api.Report;
import dev.moat.report.JsonReport;
import dev.moat.report.files.WholeFile;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Analyses jars one after another into a directory. Beside each report lies a receipt with the
 * fingerprint of all that it was made from, so a later run skips exactly what is still right.
 */
public final class Batch {
  private static final String TABLE = "summary.csv";

  private static final String REPORTS = "reports";
  private static final String RECEIPTS = ".receipts";
  private static final int MAX_STEM = 120;
  private static final int MAX_NOTE = 300;

  private final Path output;
  private final Repository repository;
  private final Function<List<Path>, MoatBuilder> builders;

  /** Hears of each jar as it is finished. */
  public interface Listener {
    /** A jar is done. It is resumed if the report of an earlier run still held. */
    void finished(int number, Row row, boolean resumed);
  }

  /**
   * Prepares a batch.
   *
   * @param builders gives a builder with the shared options, and with a jar's dependencies first on
   *     its class path
   */
  public Batch(Path output, Repository repository, Function<List<Path>, MoatBuilder> builders) {
    this.output = output;
    this.repository = repository;
    this.builders = builders;
  }

  /**
   * Analyses every item and writes the table.
   *
   * @throws IOException if the output cannot be written; a bad jar only fails its own row
   */
  public List<Row> run(List<Item> items, Progress progress, Listener listener) throws IOException {
    WholeFile.sweep(Files.createDirectories(output.resolve(REPORTS)));
    WholeFile.sweep(Files.createDirectories(output.resolve(RECEIPTS)));
    Map<String, Long> stems =
        items.stream()
            .collect(
                Collectors.groupingBy(
                    item -> stem(item).toLowerCase(Locale.ROOT), Collectors.counting()));
    List<Row> rows = new ArrayList<>();
    for (Item item : items) {
      String stem = stem(item);
      if (stems.getOrDefault(stem.toLowerCase(Locale.ROOT), 0L) > 1) {
        stem += "-" + UUID.nameUUIDFromBytes(item.name().getBytes(StandardCharsets.UTF_8));
      }
      Job job =
          new Job(item, REPORTS + "/" + stem + ".json", output.resolve(RECEIPTS).resolve(stem));
      rows.add(job.run(progress));
      listener.finished(rows.size(), rows.get(rows.size() - 1), job.resumed);
    }
    WholeFile.write(output.resolve(TABLE), out -> Table.writeCsv(rows, out));
    return rows;
  }

  private static String stem(Item item) {
    Path file = item.file();
    String name =
        file == null ? item.name() : String.valueOf(file.getFileName()).replaceFirst("\\.jar$", "");
    String safe = name.replaceAll("[^\\w.+-]|^\\.", "_");
    return safe.substring(0, Math.min(safe.length(), MAX_STEM));
  }

  private static String brief(@Nullable String message) {
    String text = Objects.toString(message, "");
    return text.length() <= MAX_NOTE ? text : text.substring(0, MAX_NOTE) + "...";
  }

  private final class Job {
    private final Item item;
    private final String report;
    private final Path receipt;
    private boolean resumed;

    Job(Item item, String report, Path receipt) {
      this.item = item;
      this.report = report;
      this.receipt = receipt;
    }

    Row run(Progress progress) throws IOException {
      Subject subject;
      try {
        subject = Subject.of(item, repository);
      } catch (IOException | RuntimeException e) {
        return fail(e.getMessage());
      }
      try (Moat moat = builders.apply(subject.classPath()).input(subject.jar()).open()) {
        String note =
            subject.trouble() == null
                ? ""
                : brief("some dependencies are missing: " + subject.trouble());
        List<Long> counts = earlierCounts(moat.fingerprint());
        resumed = !counts.isEmpty();
        return new Row(item.name(), report, resumed ? counts : analyse(moat, progress), note);
      } catch (MoatException e) {
        return fail(e.getMessage());
      } catch (OutOfMemoryError e) {
        return fail("out of memory; give the JVM more with JAVA_OPTS");
      } catch (RuntimeException | StackOverflowError e) {
        return fail("a fault in Moat: " + e);
      }
    }

    private List<Long> analyse(Moat moat, Progress progress) throws IOException {
      Report result = moat.report(progress);
      List<Long> counts = Row.count(result);
      Files.deleteIfExists(receipt);
      WholeFile.write(output.resolve(report), out -> JsonReport.write(result, out));
      String line =
          proof(moat.fingerprint())
              + counts.stream().map(String::valueOf).collect(Collectors.joining(" "));
      WholeFile.write(receipt, out -> out.write(line.getBytes(StandardCharsets.US_ASCII)));
      return counts;
    }

    /** The counts of a report that still holds; none if there is no such report. */
    private List<Long> earlierCounts(String fingerprint) {
      try {
        String line = Files.readString(receipt);
        String proof = proof(fingerprint);
        List<Long> counts =
            line.startsWith(proof)
                ? Arrays.stream(line.substring(proof.length()).split(" ", -1))
                    .map(Long::valueOf)
                    .toList()
                : List.of();
        return counts.size() == Row.COUNTS.size() ? counts : List.of();
      } catch (IOException | NumberFormatException absentOrDamaged) {
        return List.of();
      }
    }

    private String proof(String fingerprint) throws IOException {
      return fingerprint + " " + Files.size(output.resolve(report)) + " ";
    }

    /** The report of an earlier version of the jar must not pass for this one's. */
    private Row fail(@Nullable String cause) throws IOException {
      if (Files.deleteIfExists(receipt)) {
        Files.deleteIfExists(output.resolve(report));
      }
      return Row.failure(item, brief(cause));
    }
  }
}
