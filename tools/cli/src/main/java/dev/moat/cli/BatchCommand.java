package dev.moat.cli;

import dev.moat.api.MoatCache;
import dev.moat.batch.Batch;
import dev.moat.batch.BatchJob;
import dev.moat.batch.BatchTable;
import dev.moat.batch.Item;
import dev.moat.batch.JarRow;
import dev.moat.batch.JobOutcome;
import dev.moat.batch.Output;
import dev.moat.batch.Repository;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat batch}. */
@Command(
    name = "batch",
    description = "Analyses many jars, each against its own dependencies. Run it again to resume.")
final class BatchCommand extends ProgramCommand {

  @Parameters(
      paramLabel = "LIST_OR_DIRECTORY",
      description = "A directory of jars, or a file with a jar or a Maven coordinate on each line.")
  private Path source = Path.of("");

  @Option(
      names = {"--output", "-o"},
      required = true,
      paramLabel = "DIR",
      description = "Gets a report for each jar, and summary.csv.")
  private Path output = Path.of("");

  @Option(
      names = "--settings",
      paramLabel = "FILE",
      description = "Maven's settings. Default: ~/.m2/settings.xml.")
  private @Nullable Path settings;

  @Option(
      names = "--offline",
      description = "Look for artifacts only in the local Maven repository.")
  private boolean offline;

  @Override
  public Integer call() throws IOException {
    refuseEntries("batch analyses each jar as a program of its own");
    List<Item> items = Item.of(source);
    List<JarRow> rows = new ArrayList<>();
    try (Repository repository = new Repository(settings, offline);
        MoatCache cache = openCache();
        ProgressBar progress = new ProgressBar(streams().err())) {
      // A mistake in the shared options is the user's, and must not pass for a fault of every jar.
      open(List.of(), cache).close();
      Output directory = Output.at(output);
      Batch batch =
          new Batch(directory, repository, dependencies -> builder(List.of(), dependencies, cache));
      for (BatchJob job : Batch.start(items, directory)) {
        JobOutcome outcome = batch.run(job, progress);
        rows.add(outcome.row());
        progress.close();
        streams().warn("[" + rows.size() + "/" + items.size() + "] " + outcome.describe());
      }
      Batch.finish(rows, directory);
    } catch (IOException e) {
      throw new UserError(output, e);
    }
    BatchTable.writeText(rows, streams().text());
    return Main.DONE;
  }
}
