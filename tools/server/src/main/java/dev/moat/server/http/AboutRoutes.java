package dev.moat.server.http;

import com.google.common.io.Resources;
import dev.moat.server.job.CacheMeter;
import dev.moat.server.job.Jobs;
import dev.moat.server.query.Results;
import dev.moat.server.store.JobRecord.State;
import dev.moat.server.store.Json;
import dev.moat.server.store.Limits;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** What the service says of itself. */
record AboutRoutes(Jobs jobs, Results results, CacheMeter meter, Limits limits) {
  private static final String VERSION =
      Objects.toString(AboutRoutes.class.getPackage().getImplementationVersion(), "(unpackaged)");

  record Heap(long usedBytes, long maxBytes) {}

  record Health(
      String status,
      String version,
      Map<State, Integer> jobs,
      long storedBytes,
      CacheMeter.Reading cache,
      Results.Held inMemory,
      Heap heap,
      Limits limits) {}

  List<Endpoint> endpoints() {
    return List.of(
        Endpoint.get(
            "/health", List.of(), (request, query) -> request.result(Json.write(health()))),
        Endpoint.get("/openapi.json", List.of(), (request, query) -> request.result(document())));
  }

  private Health health() {
    Map<State, Integer> counts = new EnumMap<>(State.class);
    for (State state : State.values()) {
      counts.put(state, 0);
    }
    jobs.all().forEach(job -> counts.merge(job.record().state(), 1, Integer::sum));
    Runtime runtime = Runtime.getRuntime();
    return new Health(
        "ok",
        VERSION,
        counts,
        jobs.storedBytes(),
        meter.reading(),
        results.held(),
        new Heap(runtime.totalMemory() - runtime.freeMemory(), runtime.maxMemory()),
        limits);
  }

  private static byte[] document() throws IOException {
    return Resources.toByteArray(Resources.getResource(AboutRoutes.class, "openapi.json"));
  }
}
