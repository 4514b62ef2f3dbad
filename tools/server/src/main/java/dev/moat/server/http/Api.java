package dev.moat.server.http;

import dev.moat.server.job.CacheMeter;
import dev.moat.server.job.Jobs;
import dev.moat.server.query.Results;
import dev.moat.server.store.Limits;
import dev.moat.server.store.Log;
import dev.moat.server.upload.UploadForm;
import io.javalin.Javalin;
import io.javalin.compression.CompressionStrategy;
import io.javalin.config.JavalinConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.eclipse.jetty.util.thread.QueuedThreadPool;

/** The routes of {@code openapi.json}, over the parts of a service. */
public record Api(
    Guard guard,
    UploadForm form,
    Jobs jobs,
    Results results,
    CacheMeter meter,
    Limits limits,
    Log log) {
  /** Beyond one for each upload: more than may wait for traces, so that some always answer. */
  private static final int THREADS = 200;

  /** A server that has not started. */
  public Javalin create() {
    return Javalin.create(this::configure);
  }

  private void configure(JavalinConfig config) {
    QueuedThreadPool threads = new QueuedThreadPool(THREADS + Math.min(limits.queue(), THREADS));
    threads.setName("moat-http");
    config.jetty.threadPool = threads;
    config.jetty.modifyHttpConfiguration(
        http -> {
          http.setSendServerVersion(false);
          http.setIdleTimeout(TimeUnit.SECONDS.toMillis(2L * Parameters.MAX_WAIT_SECONDS));
          // Or a header that differs only in case, such as a token, could be taken for the last.
          http.setHeaderCacheCaseSensitive(true);
        });
    config.startup.showJavalinBanner = false;
    config.startup.showOldJavalinVersionWarning = false;
    config.startup.startupWatcherEnabled = false;
    config.http.compressionStrategy = CompressionStrategy.NONE;
    config.http.defaultContentType = Errors.JSON;
    config.http.prefer405over404 = true;
    Errors.install(config);
    config.routes.before(this::admit);
    Stream.of(
            new AboutRoutes(jobs, results, meter, limits).endpoints(),
            new JobRoutes(jobs, form, guard, threads).endpoints(),
            new ResultRoutes(jobs, results).endpoints())
        .flatMap(List::stream)
        .forEach(endpoint -> add(config, endpoint));
  }

  private void admit(Context request) {
    request
        .header("X-Content-Type-Options", "nosniff")
        .header("Cache-Control", "no-store")
        .header("Referrer-Policy", "no-referrer")
        .header("Cross-Origin-Resource-Policy", "same-origin");
    guard.check(request);
  }

  private void add(JavalinConfig config, Endpoint endpoint) {
    Handler handler = request -> Errors.run(endpoint, request, log);
    config.routes.addHttpHandler(endpoint.method(), endpoint.path(), handler);
    if (endpoint.method().equals(HandlerType.GET)) {
      // Javalin's own answer to HEAD is 200, even for a job that does not exist.
      config.routes.head(endpoint.path(), handler);
    }
  }
}
