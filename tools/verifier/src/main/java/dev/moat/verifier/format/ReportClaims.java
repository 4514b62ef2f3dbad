package dev.moat.verifier.format;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a JSON report claims. A field that the report lacks claims nothing.
 *
 * @param classes the classes of the inputs, by binary name
 */
public record ReportClaims(Map<String, ReportClaims.OfClass> classes) {
  private static final List<String> SCOPES = List.of("frame", "caller", "global");
  private static final List<String> LOOPS = List.of("none", "iteration", "carried");

  /** What is claimed about the methods of one class. */
  public record OfClass(List<Site> sites, List<Capture> captures, List<Borrowed> parameters) {}

  /**
   * An allocating instruction.
   *
   * @param line the source line, or 0
   * @param conditions what a claim that is {@link Claim#CONDITIONAL} rests on
   */
  public record Site(
      Place place,
      int line,
      String type,
      List<String> routes,
      Set<Claim> claims,
      List<ClassCondition> conditions) {}

  /** A call, and an instruction whose objects it captures. */
  public record Capture(Site call, Place origin) {}

  /**
   * A borrowed parameter.
   *
   * @param name {@code this}, or {@code p0} for the first declared parameter
   */
  public record Borrowed(Place method, String name) {}

  /** Reads the output of {@code moat analyze --format json}. */
  public static ReportClaims read(Path report) {
    ReportClaims verdicts = new ReportClaims(new HashMap<>());
    JsonFile.read(report, "schema", "a JSON report of Moat", verdicts::add);
    return verdicts;
  }

  private void add(String list, Fields record) {
    switch (list) {
      case "sites" -> owner(record).sites().add(site(record));
      case "captures" -> owner(record).captures().add(capture(record));
      case "conditionalCaptures" -> owner(record).captures().add(conditionalCapture(record));
      case "methods" -> owner(record).parameters().addAll(borrowed(record));
      default -> {}
    }
  }

  private OfClass owner(Fields record) {
    return classes.computeIfAbsent(
        record.text("class"),
        name -> new OfClass(new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
  }

  private static Site site(Fields record) {
    Set<Claim> claims = EnumSet.noneOf(Claim.class);
    if (staysInFrame(record)) {
      claims.add(Claim.FRAME);
    }
    if (hasLoop(record, "none")) {
      claims.add(Claim.ONCE);
    }
    if (hasLoop(record, "iteration")) {
      claims.add(Claim.ITERATION);
    }
    if (record.has("reachable") && !record.flag("reachable")) {
      claims.add(Claim.UNREACHABLE);
    }
    if (record.has("conditional")
        && staysInFrame(record.object("conditional"))
        && !staysInFrame(record)) {
      claims.add(Claim.CONDITIONAL);
      return located(record, claims, conditions(record.object("conditional")));
    }
    return located(record, claims, List.of());
  }

  private static Capture capture(Fields record) {
    Set<Claim> claims = EnumSet.of(Claim.CAPTURE);
    if (hasLoop(record, "iteration")) {
      claims.add(Claim.ITERATION);
    }
    return new Capture(located(record, claims, List.of()), Place.originOf(record));
  }

  private static Capture conditionalCapture(Fields record) {
    return new Capture(
        located(record, EnumSet.of(Claim.CONDITIONAL), conditions(record)), Place.originOf(record));
  }

  private static List<ClassCondition> conditions(Fields verdict) {
    return verdict.list("conditions", Fields.class).stream().map(ReportClaims::condition).toList();
  }

  private static ClassCondition condition(Fields record) {
    List<String> classes = record.list("classes", String.class);
    if (record.word("kind", List.of("field", "receiver")).equals("receiver")) {
      return new ClassCondition.AtCall(Place.of(record), classes);
    }
    String[] parts = record.text("field").split("#", 2);
    if (parts.length < 2) {
      throw new BadFileException(record.file(), "not a field: " + record.text("field"));
    }
    return new ClassCondition.InField(parts[0], parts[1], classes);
  }

  private static Site located(Fields record, Set<Claim> claims, List<ClassCondition> conditions) {
    int line = record.has("line") ? (int) record.number("line") : 0;
    List<String> routes = record.has("routes") ? record.list("routes", String.class) : List.of();
    return new Site(Place.of(record), line, record.text("type"), routes, claims, conditions);
  }

  private static boolean staysInFrame(Fields record) {
    return record.word("scope", SCOPES).equals("frame");
  }

  private static boolean hasLoop(Fields record, String word) {
    return record.has("loop") && record.word("loop", LOOPS).equals(word);
  }

  private static List<Borrowed> borrowed(Fields method) {
    Place place = Place.of(method);
    return method.list("params", Fields.class).stream()
        .filter(
            parameter ->
                staysInFrame(parameter) || parameter.textOr("ownership", "").equals("borrowed"))
        .map(parameter -> new Borrowed(place, parameter.text("name")))
        .toList();
  }
}
