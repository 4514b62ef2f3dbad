package dev.moat.batch;

import dev.moat.report.Printable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVPrinter;

/** The one table over all jars of a batch. */
public final class BatchTable {
  private static final Pattern FORMULA = Pattern.compile("^[=+\\-@]");

  private BatchTable() {}

  static void writeCsv(List<JarRow> rows, OutputStream out) throws IOException {
    CSVPrinter csv =
        new CSVPrinter(new OutputStreamWriter(out, StandardCharsets.UTF_8), CSVFormat.RFC4180);
    csv.printRecord(
        Stream.of(List.of("jar", "status"), JarRow.COUNTS, List.of("report", "note"))
            .flatMap(List::stream));
    for (JarRow row : rows) {
      List<?> counts = row.failed() ? Collections.nCopies(JarRow.COUNTS.size(), "") : row.counts();
      csv.printRecord(
          Stream.of(
                  List.of(inert(row.name()), row.status()),
                  counts,
                  List.of(row.report(), inert(row.note())))
              .flatMap(List::stream));
    }
    csv.flush();
  }

  /** A spreadsheet would run a cell that starts like a formula. */
  private static String inert(String text) {
    return FORMULA.matcher(Printable.of(text)).replaceFirst("'$0");
  }

  /** Writes the table for a terminal, with totals. */
  public static void writeText(List<JarRow> rows, Writer out) throws IOException {
    long[] totals = new long[JarRow.COUNTS.size()];
    line(JarRow.COUNTS, "jar", out);
    for (JarRow row : rows) {
      line(
          row.failed() ? Collections.nCopies(totals.length, "-") : row.counts(),
          row.name() + (row.failed() ? " (failed)" : ""),
          out);
      for (int i = 0; i < row.counts().size(); i++) {
        totals[i] += row.counts().get(i);
      }
    }
    long failed = rows.stream().filter(JarRow::failed).count();
    line(
        Arrays.stream(totals).boxed().toList(),
        "total of " + (rows.size() - failed) + " analysed, " + failed + " failed",
        out);
    out.flush();
  }

  private static void line(List<?> cells, String name, Writer out) throws IOException {
    for (Object cell : cells) {
      out.write(String.format(Locale.ROOT, "%9s", cell));
    }
    out.write("  " + Printable.of(name) + System.lineSeparator());
  }
}
