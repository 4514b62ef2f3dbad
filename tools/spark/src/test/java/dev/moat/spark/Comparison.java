package dev.moat.spark;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The checks of {@code test-cluster} that need to read Parquet. It prints a line for each. */
public final class Comparison {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Path local;
  private final Path spark;
  private final List<ObjectNode> jars;

  private Comparison(Path local, Path spark) throws IOException {
    this.local = local;
    this.spark = spark;
    this.jars = table("jars");
  }

  /** Takes the outputs of both runs, and the jar that the killed executor held. */
  public static void main(String[] arguments) throws IOException {
    Comparison comparison = new Comparison(Path.of(arguments[0]), Path.of(arguments[1]));
    comparison.jarsEqualTheSummary();
    for (String section : List.of("sites", "captures", "methods", "problems", "assumptions")) {
      comparison.tableEqualsTheReports(section);
    }
    comparison.heldJarMoved(arguments[2]);
    comparison.summariesWereReused();
  }

  private void jarsEqualTheSummary() throws IOException {
    List<String> lines = Files.readAllLines(local.resolve("summary.csv"));
    List<String> columns = List.of(lines.get(0).split(",", -1));
    List<String> rows =
        jars.stream()
            .map(
                jar ->
                    columns.stream()
                        .map(column -> jar.path(column).asText())
                        .collect(Collectors.joining(",")))
            .toList();
    compare("jars", lines.subList(1, lines.size()), rows);
  }

  private void tableEqualsTheReports(String section) throws IOException {
    List<ObjectNode> expected = new ArrayList<>();
    for (ObjectNode jar : jars) {
      if (jar.get("status").asText().equals("ok")) {
        for (JsonNode item : localReport(jar).get(section)) {
          ObjectNode row = JSON.createObjectNode().set("jar", jar.get("jar"));
          if (item.isTextual()) {
            row.set("assumption", item);
          }
          item.properties().stream()
              .filter(field -> !field.getValue().isNull())
              .forEach(field -> row.set(field.getKey(), field.getValue()));
          expected.add(row);
        }
      }
    }
    compare(section, expected, table(section));
  }

  private void heldJarMoved(String name) {
    JsonNode held =
        jars.stream().filter(jar -> jar.get("jar").asText().equals(name)).findAny().orElseThrow();
    check(
        held.get("status").asText().equals("ok") && held.get("attempt").asInt() == 2,
        name + " is " + held.get("status") + " on attempt " + held.get("attempt"));
  }

  /** The first two jars start together, so all that their executors can reuse was shipped. */
  private void summariesWereReused() throws IOException {
    JsonNode first = jars.get(0);
    JsonNode second = jars.get(1);
    int cold = localReport(first).at("/stats/methodsAnalyzed").asInt();
    int analysed = first.get("methodsAnalyzed").asInt();
    check(analysed < cold, "the first jar solves " + analysed + " methods, and locally " + cold);
    check(
        !first.get("executor").equals(second.get("executor"))
            && first.get("methodsReused").asInt() > 0
            && second.get("methodsReused").asInt() > 0,
        "two executors reuse "
            + first.get("methodsReused")
            + " and "
            + second.get("methodsReused")
            + " methods in their first tasks");
  }

  private JsonNode localReport(JsonNode jar) throws IOException {
    return JSON.readTree(local.resolve(jar.get("report").asText()).toFile());
  }

  private List<ObjectNode> table(String name) throws IOException {
    return ParquetFiles.read(spark.resolve("parquet").resolve(name));
  }

  private static void compare(String table, List<?> expected, List<?> actual) {
    for (int i = 0; i < Math.min(expected.size(), actual.size()); i++) {
      if (!Objects.equals(expected.get(i), actual.get(i))) {
        check(false, table + " has " + actual.get(i) + " for " + expected.get(i));
        return;
      }
    }
    // Only a closed world has assumptions. Every other table must have rows to compare.
    check(
        expected.size() == actual.size() && (!expected.isEmpty() || table.equals("assumptions")),
        table + " has " + actual.size() + " rows, equal to the local run's " + expected.size());
  }

  private static void check(boolean holds, String finding) {
    System.out.println((holds ? "ok: " : "FAILED: ") + finding);
  }
}
