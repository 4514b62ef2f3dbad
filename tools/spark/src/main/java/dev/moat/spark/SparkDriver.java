package dev.moat.spark;

import dev.moat.api.MoatException;
import dev.moat.batch.Batch;
import dev.moat.batch.BatchTable;
import dev.moat.batch.Item;
import dev.moat.batch.JarRow;
import dev.moat.batch.Output;
import dev.moat.report.Printable;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.io.OutputStreamWriter;
import java.nio.charset.StandardCharsets;
import java.nio.file.InvalidPathException;
import java.util.List;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.serializer.JavaSerializer;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** The driver, which {@code spark-submit} starts. */
public final class SparkDriver {
  private static final int BAD_USAGE = 2;

  private SparkDriver() {}

  public static void main(String[] words) {
    Arguments arguments = new Arguments();
    CommandLine commandLine =
        new CommandLine(arguments)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExpandAtFiles(false);
    try {
      if (!CommandLine.printHelpIfRequested(commandLine.parseArgs(words))) {
        run(arguments);
      }
    } catch (ParameterException | MoatException | UserError | InvalidPathException e) {
      refuse(String.valueOf(e.getMessage()));
    } catch (IOException e) {
      refuse("cannot write to " + arguments.output + ": " + e.getMessage());
    }
  }

  private static void refuse(String message) {
    System.err.println("moat: " + Printable.of(message));
    System.exit(BAD_USAGE);
  }

  private static void run(Arguments arguments) throws IOException {
    List<Item> items = Item.of(arguments.source);
    Options options = arguments.options();
    // The user's mistakes come to light before the cluster is asked for anything.
    options.repository().close();
    try (Shipment shipment = new Shipment(options, arguments.jdk);
        SparkSession spark = connect()) {
      JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
      HadoopOutput output = HadoopOutput.at(arguments.output, context.hadoopConfiguration());
      List<Task> tasks = Batch.start(items, output).stream().map(Task::of).toList();
      spark.sparkContext().addArchive(shipment.pack().toUri().toString());

      int attempts = context.getConf().getInt("spark.task.maxFailures", Plan.DEFAULT_ATTEMPTS);
      Broadcast<Plan> plan =
          context.broadcast(new Plan(options, output, shipment.name(), attempts));
      // With one jar to a task, a jar that brings its executor down can be told from the others.
      List<Result> results =
          context
              .parallelize(tasks, tasks.size())
              .map(task -> Station.of(plan.value()).run(task))
              .collect();
      finish(results, output, new Parquet(spark, plan));
    }
  }

  /** Many clusters choose Kryo for all jobs, and it cannot read records. */
  private static SparkSession connect() {
    return SparkSession.builder()
        .config("spark.serializer", JavaSerializer.class.getName())
        .getOrCreate();
  }

  private static void finish(List<Result> results, Output output, Parquet parquet)
      throws IOException {
    List<JarRow> rows = results.stream().map(Result::row).toList();
    Batch.finish(rows, output);
    parquet.write(results);
    BatchTable.writeText(rows, new OutputStreamWriter(System.out, StandardCharsets.UTF_8));
  }
}
