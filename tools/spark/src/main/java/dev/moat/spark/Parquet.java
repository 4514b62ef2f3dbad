package dev.moat.spark;

import static dev.moat.batch.JarRow.COUNTS;

import dev.moat.batch.JarRow;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SaveMode;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Writes the tables. They are made from the stored reports, so that losing an executor now never
 * repeats an analysis, and so that they cover the jars that an earlier run finished.
 */
final class Parquet {
  private static final String DIRECTORY = "parquet/";

  /** For jars of the usual size, this gives files of some tens of megabytes. */
  private static final int JARS_PER_FILE = 1000;

  private final SparkSession spark;
  private final JavaSparkContext context;
  private final Broadcast<Plan> plan;

  Parquet(SparkSession spark, Broadcast<Plan> plan) {
    this.spark = spark;
    this.context = JavaSparkContext.fromSparkContext(spark.sparkContext());
    this.plan = plan;
  }

  void write(List<Result> results) {
    List<Result> analysed = results.stream().filter(result -> !result.row().failed()).toList();
    JavaRDD<Result> reports = context.parallelize(analysed, 1 + analysed.size() / JARS_PER_FILE);
    for (ParquetTable section : ParquetTable.values()) {
      save(section.label(), rows(reports, section, plan), section.schema());
    }
    save("jars", context.parallelize(results, 1).map(Parquet::jar), jarSchema());
  }

  private static JavaRDD<Row> rows(
      JavaRDD<Result> reports, ParquetTable section, Broadcast<Plan> plan) {
    StructType schema = section.schema();
    return reports.flatMap(
        result -> {
          try (InputStream report = plan.value().output().read(result.row().report())) {
            return section.read(result.row().name(), report, schema).iterator();
          }
        });
  }

  private static StructType jarSchema() {
    return StructType.fromDDL(
        "jar STRING, status STRING, "
            + String.join(" BIGINT, ", COUNTS)
            + " BIGINT, report STRING, note STRING, executor STRING, attempt INT, millis BIGINT,"
            + " methodsAnalyzed INT, methodsReused INT");
  }

  private static Row jar(Result result) {
    JarRow row = result.row();
    List<@Nullable Object> cells = new ArrayList<>(List.of(row.name(), row.status()));
    cells.addAll(row.failed() ? Collections.nCopies(COUNTS.size(), null) : row.counts());
    cells.addAll(
        Arrays.asList(
            row.report(),
            row.note(),
            result.executor(),
            result.attempt(),
            result.millis(),
            result.methodsAnalyzed(),
            result.methodsReused()));
    return RowFactory.create(cells.toArray());
  }

  private void save(String table, JavaRDD<Row> rows, StructType schema) {
    spark
        .createDataFrame(rows, schema)
        .write()
        .mode(SaveMode.Overwrite)
        .parquet(plan.value().output().path(DIRECTORY + table).toString());
  }
}
