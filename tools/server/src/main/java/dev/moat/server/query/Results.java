package dev.moat.server.query;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.google.common.primitives.Ints;
import dev.moat.report.html.HtmlReport;
import dev.moat.server.job.BuilderFactory;
import dev.moat.server.job.Jobs;
import dev.moat.server.job.UploadedProgram;
import dev.moat.server.store.JobRecord;
import dev.moat.server.store.JobStore;
import dev.moat.server.store.Scratch;
import dev.moat.server.store.Upload;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Answers questions about jobs that are done. All that it holds in memory can be made again. */
public final class Results {
  private static final int REPORT_BYTES = Ints.saturatedCast(Runtime.getRuntime().maxMemory() / 8);
  private static final long TRACE_BYTES = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 32);
  private static final int BYTES_PER_ENTRY = 160;

  /** What is held in memory now. */
  public record Held(long reports, long programs, long traces) {}

  private record TraceKey(OpenPrograms.Key program, Section section, int row) {}

  private final Jobs jobs;
  private final JobStore store;
  private final OpenPrograms programs;

  /** By the hash of their answers. One that is over the bound pushes out all others, and stays. */
  private final Cache<String, IndexedReport> reports =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(REPORT_BYTES)
          .weigher(
              (String answers, IndexedReport report) ->
                  (int) Math.min(REPORT_BYTES, report.bytes()))
          .build();

  private final Cache<TraceKey, byte[]> traces =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .maximumWeight(TRACE_BYTES)
          .weigher((TraceKey key, byte[] json) -> BYTES_PER_ENTRY + json.length)
          .build();

  public Results(Jobs jobs, JobStore store, BuilderFactory builders) {
    this.jobs = jobs;
    this.store = store;
    this.programs = new OpenPrograms(store, builders);
  }

  /** Records of the report, as they are written there. */
  public Page records(
      JobRecord job, Section section, Map<Filter, List<String>> filters, Page.Window window) {
    SectionIndex table = table(job, section);
    SectionIndex.Selection selection = table.select(filters, window);
    return new Page(
        selection.total(),
        window.start(),
        Arrays.stream(selection.rows()).mapToObj(table::row).toList());
  }

  /** The same records of sites or methods, with their traces. */
  public Page traces(
      JobRecord job, Section section, Map<Filter, List<String>> filters, Page.Window window)
      throws IOException {
    SectionIndex table = table(job, section);
    SectionIndex.Selection selection = table.select(filters, window);
    List<TraceKey> keys =
        Arrays.stream(selection.rows())
            .mapToObj(row -> new TraceKey(OpenPrograms.Key.of(job), section, row))
            .toList();
    Map<TraceKey, byte[]> known = traces.getAllPresent(keys);
    List<ByteBuffer> items =
        known.size() == keys.size()
            ? keys.stream().map(known::get).map(ByteBuffer::wrap).toList()
            : programs.ask(job, program -> trace(keys, table, program));
    return new Page(selection.total(), window.start(), items);
  }

  private List<ByteBuffer> trace(List<TraceKey> keys, SectionIndex table, UploadedProgram program)
      throws IOException {
    List<ByteBuffer> items = new ArrayList<>();
    for (TraceKey key : keys) {
      byte[] json = traces.getIfPresent(key);
      if (json == null) {
        json = Traces.of(key.section(), table.record(key.row()), program.moat());
        traces.put(key, json);
      }
      items.add(ByteBuffer.wrap(json));
    }
    return items;
  }

  public Path json(JobRecord job) throws IOException {
    return store.checkedJson(job);
  }

  /** The HTML report, which is made and stored when it is first asked for. */
  public Path html(JobRecord job) throws IOException {
    Path page = store.html(job);
    return Files.exists(page)
        ? page
        : programs.ask(job, program -> Files.exists(page) ? page : render(job, program));
  }

  private Path render(JobRecord job, UploadedProgram program) throws IOException {
    try (Scratch scratch = store.scratch()) {
      Path file = scratch.file("report.html");
      try (OutputStream out = Files.newOutputStream(file)) {
        String title = String.join(", ", job.upload().names(Upload.Role.INPUT));
        HtmlReport.write(
            program.moat(),
            program.report((done, total) -> {}),
            title,
            program.sources(),
            null,
            out);
      }
      jobs.keepHtml(job, file);
    }
    return store.html(job);
  }

  public Held held() {
    return new Held(reports.estimatedSize(), programs.size(), traces.estimatedSize());
  }

  /** Drops what is large, and tells whether there was any. Traces are small and dear to find. */
  public boolean clear() {
    boolean any = reports.estimatedSize() + programs.size() > 0;
    reports.invalidateAll();
    programs.clear();
    return any;
  }

  private SectionIndex table(JobRecord job, Section section) {
    return reports.get(job.requireResult().answers(), absent -> load(job)).table(section);
  }

  /** One at a time, or many clients could together hold far more than the bound. */
  private synchronized IndexedReport load(JobRecord job) {
    try {
      return IndexedReport.of(Files.readAllBytes(store.checkedJson(job)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
