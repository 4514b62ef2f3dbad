package dev.moat.bench.peers;

import com.google.common.xml.XmlEscapers;
import java.util.List;
import java.util.Locale;

/**
 * Draws a panel of bars for each column, on linear scales from zero. The picture has its own
 * background, since a page's theme need not be the one that the browser prefers.
 */
final class Chart {
  private static final int MARGIN = 20;
  private static final int LABELS = 180;
  private static final int PANEL = 170;
  private static final int LONGEST_BAR = 92;
  private static final int BAR_HEIGHT = 18;
  private static final int ROW_HEIGHT = 28;
  private static final int TITLE_BASELINE = 32;
  private static final int HEADING_BASELINE = 64;
  private static final int LINE = 16;
  private static final int FIRST_BAR = 92;
  private static final int BASELINE_IN_BAR = 14;
  private static final int GAP = 6;

  private static final String STYLE =
      """
      <style>
      text { font: 13px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
      .title { font-size: 16px; font-weight: 600 } .heading { font-weight: 600 }
      .note { font-size: 11px; fill: #59636e } .card { fill: #ffffff; stroke: #d1d9e0 }
      .moat { fill: #0969da } .opal { fill: #d4760a } .sootup { fill: #818b98 }
      @media (prefers-color-scheme: dark) {
        text { fill: #f0f6fc } .note { fill: #9198a1 } .card { fill: #0d1117; stroke: #3d444d }
        .moat { fill: #4493f8 } .opal { fill: #f0a040 }
      }
      </style>
      """;

  private final StringBuilder svg = new StringBuilder();
  private final List<ChartRow> rows;

  private Chart(List<ChartRow> rows) {
    this.rows = rows;
  }

  static String draw(String title, List<ChartRow> rows, List<ChartRow.Column> columns) {
    return new Chart(rows).draw(title, columns);
  }

  private String draw(String title, List<ChartRow.Column> columns) {
    int width = MARGIN + LABELS + PANEL * columns.size();
    int height = top(rows.size()) + GAP;
    svg.append(
        String.format(
            Locale.ROOT,
            """
            <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img">
            <title>%3$s</title>
            %4$s<rect class="card" x="0.5" y="0.5" width="%5$d" height="%6$d" rx="6"/>
            """,
            width,
            height,
            escape(title),
            STYLE,
            width - 1,
            height - 1));
    text("title", MARGIN, TITLE_BASELINE, title);
    for (int row = 0; row < rows.size(); row++) {
      text("label", MARGIN, top(row) + BASELINE_IN_BAR, rows.get(row).label());
    }
    for (int panel = 0; panel < columns.size(); panel++) {
      panel(columns.get(panel), MARGIN + LABELS + PANEL * panel);
    }
    return svg.append("</svg>\n").toString();
  }

  private void panel(ChartRow.Column column, int left) {
    text("heading", left, HEADING_BASELINE, column.title());
    text("note", left, HEADING_BASELINE + LINE, column.better());
    double most = rows.stream().mapToDouble(column.value()).max().orElseThrow();
    for (int index = 0; index < rows.size(); index++) {
      ChartRow row = rows.get(index);
      double value = column.value().applyAsDouble(row);
      int length = value == 0 ? 0 : (int) Math.max(1, Math.round(LONGEST_BAR * value / most));
      svg.append(
          String.format(
              Locale.ROOT,
              "<rect class=\"%s\" x=\"%d\" y=\"%d\" width=\"%d\" height=\"%d\"/>\n",
              row.tool().name().toLowerCase(Locale.ROOT),
              left,
              top(index),
              length,
              BAR_HEIGHT));
      text(
          value == 0 ? "note" : "value",
          left + length + (value == 0 ? 0 : GAP),
          top(index) + BASELINE_IN_BAR,
          column.text().apply(row));
    }
  }

  private static int top(int row) {
    return FIRST_BAR + ROW_HEIGHT * row;
  }

  private void text(String style, int x, int y, String text) {
    svg.append(
        String.format(
            Locale.ROOT,
            "<text class=\"%s\" x=\"%d\" y=\"%d\">%s</text>\n",
            style,
            x,
            y,
            escape(text)));
  }

  private static String escape(String text) {
    return XmlEscapers.xmlContentEscaper().escape(text);
  }
}
