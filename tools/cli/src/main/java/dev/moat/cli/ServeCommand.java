package dev.moat.cli;

import dev.moat.api.MoatCache;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import dev.moat.server.Service;
import dev.moat.server.ServiceOptions;
import dev.moat.server.http.AccessToken;
import dev.moat.server.job.CacheMeter;
import dev.moat.server.store.Limits;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code moat serve}. */
@Command(name = "serve", description = "Answers many clients over HTTP from one warm cache.")
final class ServeCommand extends ProgramCommand {
  private static final String TOKEN_VARIABLE = "MOAT_TOKEN";
  private static final int MAX_PORT = 65_535;
  private static final int SECONDS_TO_STOP = 30;

  @Option(names = "--port", paramLabel = "N", description = "0 picks a free one. Default: 7070.")
  private int port = 7070;

  @Option(
      names = "--host",
      paramLabel = "ADDRESS",
      description = "Any but loopback needs a token. Default: 127.0.0.1.")
  private String host = "127.0.0.1";

  @Option(
      names = "--allow-host",
      paramLabel = "NAME",
      description = "A name that clients reach the service by. May be repeated.")
  private List<String> allowedHosts = new ArrayList<>();

  @Option(
      names = "--token-file",
      paramLabel = "FILE",
      description = "Holds the token that clients must send. Default: the variable MOAT_TOKEN.")
  private @Nullable Path tokenFile;

  @Option(
      names = "--data",
      paramLabel = "DIR",
      description = "Where jobs are kept. Default: service in the cache directory.")
  private @Nullable Path data;

  @Option(names = "--max-upload-mb", paramLabel = "N", description = "Default: 256.")
  private @Nullable Integer uploadMegabytes;

  @Option(
      names = "--max-unpacked-mb",
      paramLabel = "N",
      description = "Of one upload. Default: 1024, or a third of the heap if that is less.")
  private @Nullable Integer unpackedMegabytes;

  @Option(
      names = "--max-entries",
      paramLabel = "N",
      description = "Of one upload. Default: 500000.")
  private @Nullable Integer entries;

  @Option(names = "--max-queue", paramLabel = "N", description = "Jobs that wait. Default: 64.")
  private @Nullable Integer queue;

  @Option(names = "--max-jobs", paramLabel = "N", description = "Jobs stored. Default: 1000.")
  private @Nullable Integer jobs;

  @Option(names = "--max-stored-mb", paramLabel = "N", description = "Of all jobs. Default: 10240.")
  private @Nullable Integer storedMegabytes;

  @Option(
      names = "--keep-days",
      paramLabel = "N",
      description = "How long a finished job stays. Default: 30.")
  private @Nullable Integer keepDays;

  @Option(
      names = "--max-job-seconds",
      paramLabel = "N",
      description = "How long a job may run. Default: 1800.")
  private @Nullable Integer jobSeconds;

  @Override
  public Integer call() throws IOException, InterruptedException {
    refuseEntries("each job names its own, in the form field entry");
    if (trustsFields()) {
      throw new UserError("--trust cannot be used here: each job says it, in the form field trust");
    }
    if (port < 0 || port > MAX_PORT) {
      throw new UserError("--port must be from 0 to " + MAX_PORT);
    }
    CountDownLatch stop = new CountDownLatch(1);
    CountDownLatch stopped = new CountDownLatch(1);
    try (MoatCache cache = openCache();
        Service service = Service.start(serviceOptions(cache))) {
      Runtime.getRuntime().addShutdownHook(new Thread(() -> onSignal(stop, stopped), "moat-stop"));
      streams().print("listening on " + service.uri());
      stop.await();
    } finally {
      stopped.countDown();
    }
    return Main.DONE;
  }

  /** Keeps the JVM alive until the jobs and the cache are saved. */
  private void onSignal(CountDownLatch stop, CountDownLatch stopped) {
    stop.countDown();
    try {
      if (!stopped.await(SECONDS_TO_STOP, TimeUnit.SECONDS)) {
        streams().warn("stopping without saving the cache");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private ServiceOptions serviceOptions(@Nullable MoatCache cache) {

    return new ServiceOptions(
        host,
        port,
        allowedHosts,
        token(),
        data != null ? data : cacheDirectory().resolve("service"),
        cache == null ? null : new CacheMeter.OpenCache(cache, cacheDirectory()),
        (classPath, checkpoint) ->
            builder(List.of(), classPath, cache)
                .onAnalysis(listener().andThen((method, reason) -> checkpoint.run())),
        world(),
        limits(),
        streams()::warn);
  }

  private @Nullable AccessToken token() {
    if (tokenFile != null) {
      return new AccessToken(tokenFile.toString(), TextFile.read(tokenFile));
    }
    String variable = System.getenv(TOKEN_VARIABLE);
    return variable == null ? null : new AccessToken(TOKEN_VARIABLE, variable);
  }

  private Limits limits() {
    Limits standard = Limits.standard();
    return new Limits(
        bytes("--max-upload-mb", uploadMegabytes, standard.uploadBytes()),
        bytes("--max-unpacked-mb", unpackedMegabytes, standard.unpackedBytes()),
        count("--max-entries", entries, standard.entries()),
        count("--max-queue", queue, standard.queue()),
        count("--max-jobs", jobs, standard.jobs()),
        bytes("--max-stored-mb", storedMegabytes, standard.storedBytes()),
        count("--keep-days", keepDays, standard.keepDays()),
        count("--max-job-seconds", jobSeconds, standard.jobSeconds()));
  }

  private static long bytes(String option, @Nullable Integer megabytes, long standard) {
    return Limits.MEGABYTE * count(option, megabytes, (int) (standard / Limits.MEGABYTE));
  }

  private static int count(String option, @Nullable Integer given, int standard) {
    if (given != null && given < 1) {
      throw new UserError(option + " must be at least 1");
    }
    return given == null ? standard : given;
  }
}
