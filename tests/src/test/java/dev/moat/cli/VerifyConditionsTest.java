package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.moat.tests.Fixtures;
import dev.moat.verifier.format.Claim;
import dev.moat.verifier.format.Profile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code moat verify} on conditional verdicts, and on sites that are said to be unreachable. */
class VerifyConditionsTest {
  @TempDir static Path classes;
  private static JsonNode truth;

  @TempDir Path temp;

  @BeforeAll
  static void analyse() throws IOException {
    Fixtures.compileFiles(classes, List.of(Path.of("src/test/resources/verify/Guarded.java")));
    truth = Invocation.of("analyze", classes, "--no-cache", "--format", "json").json();
  }

  @Test
  void aBrokenConditionIsCountedAndExcusesItsVerdict() throws IOException {
    Invocation run = verify(truth);
    assertEquals(0, run.status(), run.out() + run.err());
    Profile profile = Profile.read(temp.resolve("profile.json"));
    assertEquals(List.of(), profile.skipped());
    assertEquals(
        List.of(
            "field verify.Guarded#steady: held 2 of 2 times",
            "field verify.Guarded#swapped: held 1 of 2 times, first broken by verify.Guarded$Keeper",
            "field verify.Guarded$Base#inherited: held 1 of 1 times",
            "receiver at verify.Guarded#received(Lverify/Guarded$Sink;)V@8: held 1 of 1 times"),
        profile.conditions().stream().map(Object::toString).toList());
    assertEquals(
        new Profile.Tally(Claim.CONDITIONAL, 5, 5),
        profile.tallies().get(Claim.CONDITIONAL.ordinal()));
    assertTrue(run.out().contains("Conditions: 3 of 4 always held; 5 of 6 objects"), run.out());
  }

  @Test
  void forgedVerdictsAreCaught() throws IOException {
    JsonNode report = truth.deepCopy();
    site(report, "leaks").set("conditional", site(report, "held").get("conditional"));
    site(report, "held").put("reachable", false);
    site(report, "unused").put("reachable", false);
    JsonNode swapped = site(report, "broken").at("/conditional/conditions/0/classes");
    ((ArrayNode) swapped).add("verify.Guarded$Keeper");
    JsonNode received = site(report, "received").at("/conditional/conditions/0/classes");
    ((ArrayNode) received).removeAll().add("verify.Guarded$Keeper");

    Invocation run = verify(report);
    assertEquals(1, run.status(), run.out() + run.err());
    assertEquals(
        List.of("broken conditional", "held unreachable", "leaks conditional"),
        Profile.read(temp.resolve("profile.json")).contradictions().stream()
            .map(finding -> finding.place().method() + " " + finding.claim().label())
            .toList());
    assertTrue(run.out().contains("though the conditions held"), run.out());
    assertTrue(
        run.out().contains("@8: held 0 of 1 times, first broken by verify.Guarded$Quiet"),
        run.out());
  }

  @Test
  void aProfileOfTheFirstReleaseStillOpens() {
    Profile old = Profile.read(Path.of("src/test/resources/released/0.1.0/files/profile.json"));
    assertEquals(List.of(), old.conditions());
    assertEquals(Claim.FRAME, old.tallies().get(0).claim());
  }

  private Invocation verify(JsonNode report) throws IOException {
    Path file = Files.writeString(temp.resolve("report.json"), report.toString());
    Path profile = temp.resolve("profile.json");
    return Invocation.of(
        "verify",
        "--report",
        file,
        "--profile",
        profile,
        "--",
        "-Xmx128m",
        "-cp",
        classes,
        "verify.Guarded");
  }

  private static ObjectNode site(JsonNode report, String method) {
    for (JsonNode site : report.get("sites")) {
      if (site.get("method").asText().equals(method)) {
        return (ObjectNode) site;
      }
    }
    throw new AssertionError(method);
  }
}
