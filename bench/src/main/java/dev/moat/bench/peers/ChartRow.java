package dev.moat.bench.peers;

import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * One line of the table and the chart.
 *
 * @param proven empty for a run that gives no verdicts
 */
record ChartRow(Tool tool, String label, Cost cost, OptionalInt proven) {
  enum Tool {
    MOAT,
    OPAL,
    SOOTUP
  }

  /** One measure of every row, as a number and for people. */
  record Column(
      String title,
      String better,
      ToDoubleFunction<ChartRow> value,
      Function<ChartRow, String> text) {}

  static List<Column> columns(int sites) {
    return List.of(
        new Column(
            format("Sites proven, of %,d", sites),
            "more is better",
            row -> row.proven.orElse(0),
            row -> row.proven.isPresent() ? format("%,d", row.proven.getAsInt()) : "none"),
        column("Wall time", Cost::wall, "%.1f s"),
        column("CPU time", Cost::cpu, "%.1f s"),
        column("Peak memory", Cost::megabytes, "%,.0f MB"));
  }

  private static Column column(String title, ToDoubleFunction<Cost> measure, String pattern) {
    return new Column(
        title,
        "less is better",
        row -> measure.applyAsDouble(row.cost),
        row -> format(pattern, measure.applyAsDouble(row.cost)));
  }

  private static String format(String pattern, Number value) {
    return String.format(Locale.ROOT, pattern, value);
  }
}
