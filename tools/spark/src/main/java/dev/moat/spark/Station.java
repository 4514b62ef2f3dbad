package dev.moat.spark;

import dev.moat.api.MoatCache;
import dev.moat.api.Statistics;
import dev.moat.batch.Batch;
import dev.moat.batch.JobOutcome;
import dev.moat.report.Printable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What an executor keeps between tasks: the shipped JDK, one cache and one Maven repository.
 * Nothing needs closing, since the cache is saved after each jar.
 */
final class Station {
  private static final Logger LOG = LoggerFactory.getLogger(Station.class);
  private static final Map<String, Station> OPEN = new ConcurrentHashMap<>();

  private final int attempts;
  private final Batch batch;

  private Station(Plan plan) {
    Options options = plan.options();
    Path home = Shipment.install(plan.shipment(), options.cacheDirectory());
    MoatCache cache =
        MoatCache.open(home.resolve(Shipment.CACHE), MoatCache.DEFAULT_MAX_BYTES, LOG::warn);
    int threads = Math.max(1, (int) SparkEnv.get().conf().getDouble("spark.task.cpus", 1));
    attempts = plan.attempts();
    batch =
        new Batch(
            plan.output(),
            options.repository(),
            dependencies ->
                options
                    .builder(home.resolve(Shipment.JDK), dependencies)
                    .cache(cache)
                    .threads(threads));
  }

  static Station of(Plan plan) {
    return OPEN.computeIfAbsent(SparkEnv.get().conf().getAppId(), application -> new Station(plan));
  }

  Result run(Task task) throws IOException {
    long start = System.nanoTime();
    int lost = TaskContext.get().attemptNumber();
    LOG.info("analysing {}", Printable.of(task.name()));
    // Were the last attempt lost too, Spark would end the job for all jars.
    JobOutcome outcome =
        lost > 0 && lost >= attempts - 1
            ? batch.fail(task.job(), "given up after attempt " + lost + "; see the executors' logs")
            : batch.run(task.job(), (done, total) -> {});
    LOG.info("{}", Printable.of(outcome.describe()));
    Statistics work = outcome.work();
    return new Result(
        outcome.row(),
        SparkEnv.get().executorId(),
        lost + 1,
        Duration.ofNanos(System.nanoTime() - start).toMillis(),
        work == null ? null : work.methodsAnalyzed(),
        work == null ? null : work.methodsReused());
  }
}
