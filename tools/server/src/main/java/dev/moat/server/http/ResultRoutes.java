package dev.moat.server.http;

import dev.moat.server.job.Jobs;
import dev.moat.server.query.Filter;
import dev.moat.server.query.Page;
import dev.moat.server.query.Results;
import dev.moat.server.query.Section;
import dev.moat.server.store.JobRecord;
import io.javalin.http.Context;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Gives out the results of a job that is done. */
record ResultRoutes(Jobs jobs, Results results) {
  static final int DEFAULT_LIMIT = 100;
  static final int MAX_LIMIT = 1000;
  private static final int DEFAULT_TRACES = 20;
  private static final int MAX_TRACES = 100;

  /** The page is self-contained. It may fetch nothing, not even from the service. */
  private static final String PAGE_POLICY =
      "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:;"
          + " base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

  private interface Lookup {
    Page find(JobRecord job, Section section, Map<Filter, List<String>> filters, Page.Window window)
        throws IOException;
  }

  private interface Answer {
    void give(JobRecord job) throws IOException;
  }

  List<Endpoint> endpoints() {
    List<Endpoint> all = new ArrayList<>();
    for (Section section : Section.values()) {
      all.add(paged(section.label(), section, results::records, DEFAULT_LIMIT, MAX_LIMIT));
    }
    all.add(paged("sites/traces", Section.SITES, results::traces, DEFAULT_TRACES, MAX_TRACES));
    all.add(paged("methods/traces", Section.METHODS, results::traces, DEFAULT_TRACES, MAX_TRACES));
    all.add(Endpoint.get("/jobs/{id}/report.json", List.of(), (request, query) -> json(request)));
    all.add(
        Endpoint.get("/jobs/{id}/report.html", List.of("key"), (request, query) -> html(request)));
    return all;
  }

  private Endpoint paged(String name, Section section, Lookup lookup, int usual, int most) {
    List<String> parameters =
        Stream.concat(section.filters().stream().map(Filter::label), Stream.of("start", "limit"))
            .toList();
    return Endpoint.get(
        "/jobs/{id}/" + name,
        parameters,
        (request, query) -> {
          Map<Filter, List<String>> filters = filters(section, query);
          Page.Window window = query.window(usual, most);
          about(request, job -> send(request, lookup.find(job, section, filters, window).toJson()));
        });
  }

  private static Map<Filter, List<String>> filters(Section section, Parameters query) {
    Map<Filter, List<String>> filters = new EnumMap<>(Filter.class);
    for (Filter filter : section.filters()) {
      if (query.has(filter.label())) {
        filters.put(
            filter,
            filter.isNumeric()
                ? query.numbers(filter.label())
                : query.values(filter.label(), filter.choices()));
      }
    }
    return filters;
  }

  private void json(Context request) throws IOException {
    about(request, job -> send(request, results.json(job)));
  }

  private void html(Context request) throws IOException {
    about(request, job -> send(request, results.html(job)));
    request.contentType("text/html; charset=utf-8").header("Content-Security-Policy", PAGE_POLICY);
  }

  private void about(Context request, Answer answer) throws IOException {
    String id = request.pathParam("id");
    try {
      answer.give(jobs.find(id).record());
    } catch (IOException | RuntimeException e) {
      // If the job was deleted meanwhile, that is the cause.
      jobs.find(id);
      throw e;
    }
  }

  private static void send(Context request, byte[] json) {
    request.result(json).res().setContentLength(json.length);
  }

  private static void send(Context request, Path file) throws IOException {
    long length = Files.size(file);
    request.result(Files.newInputStream(file)).res().setContentLengthLong(length);
  }
}
