package dev.moat.verifier.format;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the agent saw in one run. Lists are sorted.
 *
 * @param sites those that ran
 * @param captures those whose call ran
 * @param suspects parameters that were referred to after a call, though no walk of the whole heap
 *     showed that they were not before it
 * @param skipped code that ran unwatched
 * @param conditions those that some object came to
 */
public record Profile(
    List<Site> sites,
    List<Capture> captures,
    List<Tally> tallies,
    List<Finding> contradictions,
    List<Finding> suspects,
    List<Skipped> skipped,
    List<ConditionCount> conditions) {
  static final String MARKER = "profile";

  /**
   * What a site made.
   *
   * @param samples how many of its objects were followed until it was certain how they ended
   * @param escaped whether one was seen to outlive its call, or to reach another thread
   */
  public record Site(Place place, long objects, long bytes, long samples, boolean escaped) {
    /** Whether it was watched, and never seen to escape. */
    public boolean stayed() {
      return samples > 0 && !escaped;
    }
  }

  /**
   * What an origin made during a call.
   *
   * @param bytes made during the watched calls alone
   */
  public record Capture(Place call, Place origin, long calls, long watchedCalls, long bytes) {}

  /** How many claims of a kind were put to the test, and how often. */
  public record Tally(Claim claim, long claims, long checks) {}

  /**
   * How many objects at the field or call of a condition were of a listed class, and how many not.
   *
   * @param brokenBy the class of the first that was not
   */
  public record ConditionCount(String subject, long held, long broken, @Nullable String brokenBy) {
    @Override
    public String toString() {
      return subject
          + ": held "
          + held
          + " of "
          + (held + broken)
          + " times"
          + (brokenBy == null ? "" : ", first broken by " + brokenBy);
    }
  }

  /** Something seen that speaks against a claim. */
  public record Finding(Claim claim, Place place, String message) {
    @Override
    public String toString() {
      return place + ": claimed " + claim.label() + ", but " + message;
    }
  }

  /** A class or method that could not be instrumented. */
  public record Skipped(String name, String reason) {}

  public static Profile read(Path file) {
    Profile profile =
        new Profile(
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>(),
            new ArrayList<>());
    JsonFile.read(file, MARKER, "a profile of moat verify", profile::add);
    return profile;
  }

  /** Whether it shows no sign that any code of the inputs ran. */
  public boolean isEmpty() {
    return sites.isEmpty()
        && captures.isEmpty()
        && skipped.isEmpty()
        && tallies.stream()
            .allMatch(tally -> tally.checks() == 0 || tally.claim() == Claim.UNREACHABLE);
  }

  public void write(OutputStream out) throws IOException {
    ProfileWriter.write(this, out);
  }

  private void add(String list, Fields record) {
    switch (list) {
      case "sites" ->
          sites.add(
              new Site(
                  Place.of(record),
                  record.number("objects"),
                  record.number("bytes"),
                  record.number("samples"),
                  record.flag("escaped")));
      case "captures" ->
          captures.add(
              new Capture(
                  Place.of(record),
                  Place.originOf(record),
                  record.number("calls"),
                  record.number("watchedCalls"),
                  record.number("bytes")));
      case "tallies" ->
          tallies.add(
              new Tally(Claim.of(record), record.number("claims"), record.number("checks")));
      case "contradictions" -> contradictions.add(finding(record));
      case "suspects" -> suspects.add(finding(record));
      case "skipped" -> skipped.add(new Skipped(record.text("name"), record.text("reason")));
      case "conditions" ->
          conditions.add(
              new ConditionCount(
                  record.text("subject"),
                  record.number("held"),
                  record.number("broken"),
                  record.has("brokenBy") ? record.text("brokenBy") : null));
      default -> {}
    }
  }

  private static Finding finding(Fields record) {
    return new Finding(Claim.of(record), Place.of(record), record.text("message"));
  }
}
