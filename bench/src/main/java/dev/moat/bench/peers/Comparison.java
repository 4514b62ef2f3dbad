package dev.moat.bench.peers;

import dev.moat.bench.peers.ChartRow.Tool;
import dev.moat.report.Printable;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.stream.Stream;

/**
 * Turns the files that {@code bench/peers} leaves in a directory into Markdown and a chart.
 *
 * <p>Arguments: the name of the jar, the directory, and the chart to write.
 */
public final class Comparison {
  private final Path work;
  private final PrintStream out;

  public Comparison(Path work, PrintStream out) {
    this.work = work;
    this.out = out;
  }

  public static void main(String[] arguments) throws IOException {
    new Comparison(Path.of(arguments[1]), System.out).write(arguments[0], Path.of(arguments[2]));
  }

  public void write(String name, Path chart) throws IOException {
    PeerVerdicts moat = PeerVerdicts.ofMoat(work.resolve("cold.json"));
    Path opalSites = work.resolve("opal.tsv");
    PeerVerdicts opal = Files.exists(opalSites) ? PeerVerdicts.ofOpal(opalSites) : null;
    ChartRow peer =
        opal == null
            ? new ChartRow(Tool.OPAL, "OPAL 5.0.0, unfinished", cost("opal"), OptionalInt.empty())
            : new ChartRow(
                Tool.OPAL, "OPAL 5.0.0", cost("opal"), OptionalInt.of(opal.proven().size()));
    ChartRow cold = moat("cold", "Moat, cold");
    ChartRow filling = moat("filling", "Moat, cold, filling its cache");
    ChartRow edited = moat("edited", "Moat, after one edit");
    ChartRow warm = moat("warm", "Moat, warm");
    ChartRow floor =
        new ChartRow(Tool.SOOTUP, "SootUp, bodies only", cost("floor"), OptionalInt.empty());
    List<ChartRow.Column> columns = ChartRow.columns(moat.bySite().size());

    table(List.of(peer, cold, filling, edited, warm, floor), columns);
    out.printf(
        Locale.ROOT,
        "%nOPAL takes %.1f times the CPU time of a cold Moat and %.1f times its memory.%n"
            + "A cold Moat takes %.1f times the CPU time of SootUp, which built %s.%n%n",
        peer.cost().cpu() / cold.cost().cpu(),
        peer.cost().megabytes() / cold.cost().megabytes(),
        cold.cost().cpu() / floor.cost().cpu(),
        Files.readString(work.resolve("floor.txt")).strip());
    if (opal == null) {
      out.println("OPAL did not finish, so its figures are only what it had used by then.");
    } else {
      differences(moat, opal);
    }
    Files.writeString(
        chart,
        Chart.draw(
            "Escape analysis of " + name, List.of(peer, cold, edited, warm, floor), columns));
  }

  private Cost cost(String series) throws IOException {
    return Cost.read(work.resolve(series + ".times"));
  }

  private ChartRow moat(String series, String label) throws IOException {
    int proven = PeerVerdicts.ofMoat(work.resolve(series + ".json")).proven().size();
    return new ChartRow(Tool.MOAT, label, cost(series), OptionalInt.of(proven));
  }

  private void table(List<ChartRow> rows, List<ChartRow.Column> columns) {
    line("Run", columns.stream().map(ChartRow.Column::title));
    out.println("|---|" + "--:|".repeat(columns.size()));
    rows.forEach(
        row -> line(row.label(), columns.stream().map(column -> column.text().apply(row))));
  }

  private void line(String first, Stream<String> rest) {
    out.println("| " + first + " | " + String.join(" | ", rest.toList()) + " |");
  }

  private void differences(PeerVerdicts moat, PeerVerdicts opal) {
    List<String> onlyOpal = opal.proven().stream().filter(site -> !moat.proves(site)).toList();
    out.printf(
        Locale.ROOT,
        "Sites proven by both: %d. By Moat alone: %d. By OPAL alone: %d. Sites that OPAL does not judge: %d.%n",
        opal.proven().size() - onlyOpal.size(),
        moat.proven().stream().filter(site -> !opal.proves(site)).count(),
        onlyOpal.size(),
        moat.bySite().keySet().stream().filter(site -> !opal.bySite().containsKey(site)).count());
    for (String site : onlyOpal) {
      out.printf(
          "- `%s`: OPAL says %s, Moat %s%n",
          Printable.of(site),
          opal.bySite().get(site),
          moat.bySite().getOrDefault(site, "has no such site"));
    }
  }
}
