package dev.moat.server.http;

import dev.moat.server.job.Job;
import dev.moat.server.job.Jobs;
import dev.moat.server.query.Page;
import dev.moat.server.store.JobRecord;
import dev.moat.server.store.JobRecord.State;
import dev.moat.server.store.Json;
import dev.moat.server.store.RefusedRequest;
import dev.moat.server.store.Upload;
import dev.moat.server.upload.UploadForm;
import io.javalin.http.Context;
import io.javalin.http.HandlerType;
import io.javalin.http.HttpStatus;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Starts, follows, lists and ends jobs. */
record JobRoutes(Jobs jobs, UploadForm form, Guard guard, Executor threads) {
  private static final List<String> STATES =
      Arrays.stream(State.values()).map(State::label).toList();

  /** A job as clients see it. */
  record View(
      String id,
      State state,
      String created,
      @Nullable String finished,
      int attempts,
      String world,
      @Nullable String trust,
      List<String> entries,
      List<Upload.Part> files,
      Job.Progress progress,
      JobRecord.@Nullable Counts counts,
      JobRecord.@Nullable Stats stats,
      @Nullable String html,
      RefusedRequest.@Nullable Detail error) {}

  List<Endpoint> endpoints() {
    return List.of(
        new Endpoint(HandlerType.POST, "/jobs", List.of("wait"), this::submit),
        Endpoint.get("/jobs", List.of("state", "start", "limit"), this::list),
        Endpoint.get("/jobs/{id}", List.of("wait"), this::follow),
        new Endpoint(HandlerType.POST, "/jobs/{id}/cancel", List.of(), this::cancel),
        new Endpoint(HandlerType.DELETE, "/jobs/{id}", List.of(), this::delete));
  }

  private void submit(Context request, Parameters query) throws IOException {
    Duration patience = query.patience();
    String boundary = form.boundary(request.contentType(), request.req().getContentLengthLong());
    Job job = jobs.submit(scratch -> form.read(request.req().getInputStream(), boundary, scratch));
    request.status(HttpStatus.CREATED).header("Location", "/jobs/" + job.record().id());
    show(request, job, patience);
  }

  private void list(Context request, Parameters query) {
    List<String> states = query.values("state", STATES);
    Page.Window window = query.window(ResultRoutes.DEFAULT_LIMIT, ResultRoutes.MAX_LIMIT);
    List<View> matches =
        jobs.all().stream()
            .sorted(Comparator.comparingLong(job -> job.record().number()))
            .map(this::view)
            .filter(view -> states.isEmpty() || states.contains(view.state().label()))
            .toList();
    List<ByteBuffer> items =
        matches.stream()
            .skip(window.start())
            .limit(window.limit())
            .map(view -> ByteBuffer.wrap(Json.write(view)))
            .toList();
    request.result(new Page(matches.size(), window.start(), items).toJson());
  }

  private void follow(Context request, Parameters query) {
    show(request, jobs.find(request.pathParam("id")), query.patience());
  }

  private void cancel(Context request, Parameters query) throws IOException {
    Job job = jobs.find(request.pathParam("id"));
    jobs.cancel(job);
    show(request, job, Duration.ZERO);
  }

  private void delete(Context request, Parameters query) throws IOException {
    jobs.delete(jobs.find(request.pathParam("id")));
    request.status(HttpStatus.NO_CONTENT);
  }

  private void show(Context request, Job job, Duration patience) {
    Runnable answer = () -> request.result(Json.write(view(job)));
    if (patience.isZero() || job.record().state().isFinal()) {
      answer.run();
    } else {
      request.future(() -> job.await(patience).thenRunAsync(answer, threads));
    }
  }

  private View view(Job job) {
    JobRecord record = job.record();
    JobRecord.Result result = record.result();
    Long finished = record.finished();
    return new View(
        record.id(),
        record.state(),
        Instant.ofEpochMilli(record.created()).toString(),
        finished == null ? null : Instant.ofEpochMilli(finished).toString(),
        record.attempts(),
        record.upload().world().name().toLowerCase(Locale.ROOT),
        record.upload().trustsFields() ? "fields" : null,
        record.upload().entries(),
        record.upload().parts(),
        job.progress(),
        result == null ? null : result.counts(),
        result == null ? null : result.stats(),
        result == null ? null : guard.reportLink(record.id()),
        record.error());
  }
}
