package dev.moat.report.html;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.MustacheException;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.Report;
import dev.moat.report.Printable;
import dev.moat.report.files.SourceFiles;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes a report as one self-contained page. The same arguments give the same bytes. */
public final class HtmlReport {
  private HtmlReport() {}

  /**
   * Explains every site on the program's threads, writes the page, and leaves the stream open.
   *
   * @param moat the open program that gave the report
   * @param profile where a run allocated; without it the advice is for loops
   */
  public static void write(
      Moat moat,
      Report report,
      String title,
      SourceFiles sources,
      @Nullable AllocationProfile profile,
      OutputStream out)
      throws IOException {
    PageData data = new PageData(moat, report, sources, profile);
    Assets assets = Assets.load();
    Mustache.Lambda blocks = (fragment, writer) -> data.write(writer);
    Map<String, Object> slots =
        Map.of(
            "title", Printable.of(title),
            "policy", assets.policy(),
            "style", assets.style(),
            "script", assets.script(),
            "data", blocks);
    Writer page = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
    try {
      Mustache.compiler().compile(assets.template()).execute(slots, page);
    } catch (MustacheException e) {
      if (e.getCause() instanceof IOException cause) {
        throw cause;
      }
      throw e;
    }
    page.flush();
  }
}
