package dev.moat.bench.verify;

import dev.moat.verifier.format.Place;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Prints how much of each program's ceiling is proven, and ranks the causes of the rest. The
 * arguments are a directory of {@code NAME.report.json}, one of {@code NAME.profile.json}, and the
 * names. Every unproven site goes to {@code unproven.tsv} beside the reports.
 */
public final class Precision {
  private static final int MAX_CAUSES = 12;
  private static final int KILO = 1000;

  private Precision() {}

  public static void main(String[] arguments) throws IOException {
    Path reports = Path.of(arguments[0]);
    Path profiles = Path.of(arguments[1]);
    Ceiling all = new Ceiling(List.of(), 0, 0, List.of(), 0, 0);
    List<String> unproven = new ArrayList<>();
    System.out.println(
        "| Program | Sites run | Ceiling | Proven | By sites | With conditions | All kB"
            + " | Ceiling kB | By bytes | Captures run | Captured kB |");
    System.out.println("|---".repeat(11) + "|");
    for (String name : List.of(arguments).subList(2, arguments.length)) {
      Ceiling ceiling =
          Ceiling.of(
              ReportClaims.read(reports.resolve(name + ".report.json")),
              Profile.read(profiles.resolve(name + ".profile.json")));
      printRow(name, ceiling);
      unproven(ceiling).forEach(site -> unproven.add(line(name, site)));
      all = all.plus(ceiling);
    }
    printRow("together", all);
    printCauses(unproven(all));
    Files.write(reports.resolve("unproven.tsv"), unproven);
    all.refuted()
        .forEach(place -> System.out.println("Said to stay, but seen to escape: " + place));
    System.exit(all.refuted().isEmpty() ? 0 : 1);
  }

  private static void printRow(String name, Ceiling ceiling) {
    List<Ceiling.Site> proven = ceiling.sites().stream().filter(Ceiling.Site::proven).toList();
    long withConditions =
        ceiling.sites().stream().filter(Ceiling.Site::provenWithConditions).count();
    System.out.printf(
        Locale.ROOT,
        "| %s | %,d | %,d | %,d | %.1f%% | %.1f%% | %,d | %,d | %.1f%% | %,d | %,d |%n",
        name,
        ceiling.executed(),
        ceiling.sites().size(),
        proven.size(),
        100.0 * proven.size() / Math.max(1, ceiling.sites().size()),
        100.0 * withConditions / Math.max(1, ceiling.sites().size()),
        ceiling.allBytes() / KILO,
        bytes(ceiling.sites()) / KILO,
        100.0 * bytes(proven) / Math.max(1, bytes(ceiling.sites())),
        ceiling.captures(),
        ceiling.capturedBytes() / KILO);
  }

  private static void printCauses(List<Ceiling.Site> unproven) {
    Map<String, List<Ceiling.Site>> byCause =
        unproven.stream()
            .collect(Collectors.groupingBy(Ceiling.Site::cause, TreeMap::new, Collectors.toList()));
    System.out.println();
    System.out.println("| Routes of unproven sites | Sites | kB |");
    System.out.println("|---|---|---|");
    byCause.entrySet().stream()
        .sorted(Comparator.comparingInt(cause -> -cause.getValue().size()))
        .limit(MAX_CAUSES)
        .forEach(
            cause ->
                System.out.printf(
                    Locale.ROOT,
                    "| %s | %,d | %,d |%n",
                    cause.getKey(),
                    cause.getValue().size(),
                    bytes(cause.getValue()) / KILO));
  }

  private static List<Ceiling.Site> unproven(Ceiling ceiling) {
    return ceiling.sites().stream().filter(site -> !site.proven()).toList();
  }

  private static long bytes(List<Ceiling.Site> sites) {
    return sites.stream().mapToLong(Ceiling.Site::bytes).sum();
  }

  private static String line(String program, Ceiling.Site site) {
    Place place = site.verdict().place();
    return String.join(
        "\t",
        program,
        place.className(),
        place.method() + place.descriptor(),
        Integer.toString(place.offset()),
        site.verdict().type(),
        site.cause(),
        Long.toString(site.bytes()));
  }
}
