package dev.moat.server.job;

import com.google.common.hash.Hashing;
import com.google.common.hash.HashingOutputStream;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.MoatException;
import dev.moat.api.Problem;
import dev.moat.api.Progress;
import dev.moat.api.Report;
import dev.moat.api.Statistics;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.json.JsonReport;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.Upload;
import dev.moat.server.store.Upload.Role;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;

/** An open program that speaks of its files by the client's names, never by their paths. */
public final class UploadedProgram implements AutoCloseable {
  private final Upload upload;
  private final Path directory;
  private final Moat moat;

  public UploadedProgram(Upload upload, Path directory, BuilderFactory builders) {
    this(upload, directory, builders, () -> {});
  }

  UploadedProgram(Upload upload, Path directory, BuilderFactory builders, Runnable checkpoint) {
    this.upload = upload;
    this.directory = directory;
    MoatBuilder builder =
        builders
            .startingWith(upload.files(directory, Role.CLASSPATH), checkpoint)
            .world(upload.world())
            .trustFields(upload.trustsFields())
            .followManifests(false);
    upload.entries().forEach(builder::entry);
    upload.files(directory, Role.INPUT).forEach(builder::input);
    this.moat = refusingBadInput(builder::open);
  }

  public Moat moat() {
    return moat;
  }

  public SourceFiles sources() {
    return new SourceFiles(upload.files(directory, Role.SOURCES));
  }

  /** The report that the command line gives for files of the same names. */
  public Report report(Progress progress) {
    Report report = refusingBadInput(() -> moat.report(progress));
    List<Problem> problems =
        report.problems().stream()
            .map(found -> new Problem(named(found.input()), found.entry(), named(found.message())))
            .distinct()
            .sorted(
                Comparator.comparing(Problem::input)
                    .thenComparing(Problem::entry)
                    .thenComparing(Problem::message))
            .toList();
    return new Report(
        report.world(),
        report.methods(),
        problems,
        report.assumptions().stream().map(this::named).toList(),
        report.statistics(),
        report.reopened());
  }

  /** A hash of all of a report that does not depend on the cache. */
  public static String answers(Report report) throws IOException {
    HashingOutputStream out =
        new HashingOutputStream(Hashing.sha256(), OutputStream.nullOutputStream());
    JsonReport.write(
        new Report(
            report.world(),
            report.methods(),
            report.problems(),
            report.assumptions(),
            new Statistics(0, 0, 0, 0),
            report.reopened()),
        out);
    return out.hash().toString();
  }

  private <T> T refusingBadInput(Supplier<T> work) {
    try {
      return work.get();
    } catch (MoatException e) {
      throw new RefusedRequest(
          RefusedRequest.Reason.BAD_INPUT, named(String.valueOf(e.getMessage())));
    }
  }

  private String named(String text) {
    String result = text;
    for (int index = 0; index < upload.parts().size(); index++) {
      if (!result.contains(upload.digest())) {
        break;
      }
      result =
          result.replace(
              upload.file(directory, index).toString(), upload.parts().get(index).name());
    }
    return result;
  }

  @Override
  public void close() {
    moat.close();
  }
}
