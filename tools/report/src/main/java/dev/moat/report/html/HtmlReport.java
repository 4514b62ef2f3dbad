package dev.moat.report.html;

import com.samskivert.mustache.Mustache;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.report.AllocationProfile;
import dev.moat.report.Printable;
import dev.moat.report.files.SourceFiles;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a report as one self-contained page. */
public final class HtmlReport {
  private HtmlReport() {}

  /** Writes the page, and leaves the stream open. */
  public static void write(
      Moat moat,
      Report report,
      String title,
      SourceFiles sources,
      @Nullable AllocationProfile profile,
      OutputStream out)
      throws IOException {
    List<Map<String, String>> sites =
        report.methods().stream()
            .flatMap(method -> method.sites().stream())
            .map(
                site ->
                    Map.of(
                        "scope", site.scope().label(),
                        "type", Printable.of(site.type()),
                        "method", Printable.of(site.position().method().toString())))
            .toList();
    try (InputStream shell = HtmlReport.class.getResourceAsStream("page.mustache")) {
      out.write(
          Mustache.compiler()
              .compile(new String(shell.readAllBytes(), StandardCharsets.UTF_8))
              .execute(Map.of("title", Printable.of(title), "sites", sites))
              .getBytes(StandardCharsets.UTF_8));
    }
    out.flush();
  }
}
