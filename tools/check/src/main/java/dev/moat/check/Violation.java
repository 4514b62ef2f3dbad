package dev.moat.check;

import dev.moat.api.MethodId;
import dev.moat.api.Position;
import dev.moat.api.Trace;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A rule that is broken, or cannot be shown to hold.
 *
 * @param method the method that the rule binds
 * @param subject what breaks it, in words that survive moved lines
 * @param position where in that method
 * @param notes what the reader may want to know besides
 * @param fails false if it is only a warning
 * @param format1Subject its subject in a baseline of format 1, which has no descriptors; null if
 *     that format lists only the call of unknown code that leads to it, or the callee whose promise
 *     it breaks
 * @param causes what allocates under the instruction, if a rule can excuse it
 */
public record Violation(
    Kind kind,
    MethodId method,
    String subject,
    Position position,
    String message,
    List<Trace.Step> steps,
    List<String> notes,
    boolean fails,
    @Nullable String format1Subject,
    List<Cause> causes) {
  /** Something that allocates, and the line of a rule file that would excuse it. */
  public record Cause(String text, String rule) {}

  static final Comparator<Violation> BY_PLACE =
      Comparator.comparing(
              (Violation violation) -> violation.method().className().replaceFirst("\\$.*", ""))
          .thenComparing(violation -> Objects.requireNonNullElse(violation.position().line(), 0))
          .thenComparing(Violation::method)
          .thenComparingInt(violation -> violation.position().offset())
          .thenComparing(Violation::kind)
          .thenComparing(Violation::subject);

  /** The sort of rule. */
  public enum Kind {
    NO_ESCAPE("A parameter or an object that must not escape may do so."),
    NO_ALLOCATION("A method that must not allocate may do so."),
    CONFINED("An object that must stay with one task may be reached by another."),
    USE_AFTER_MOVE("An argument is used after a call that took ownership of it."),
    PINNED("An allocation escapes further than the baseline says."),
    HOT_ALLOCATION("A method that a profile shows to be hot has a new allocation."),
    UNREADABLE("A class cannot be read, so its rules cannot be checked.");

    private final String meaning;

    Kind(String meaning) {
      this.meaning = meaning;
    }

    /** The word used in reports and baselines, such as {@code no-escape}. */
    public String label() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** One sentence. */
    public String meaning() {
      return meaning;
    }
  }

  static Violation of(
      Kind kind,
      MethodId method,
      String subject,
      Position position,
      String message,
      List<Trace.Step> steps) {
    return new Violation(
        kind, method, subject, position, message, steps, List.of(), true, subject, List.of());
  }

  Violation noting(Optional<String> note) {
    return new Violation(
        kind,
        method,
        subject,
        position,
        message,
        steps,
        Stream.concat(notes.stream(), note.stream()).toList(),
        fails,
        format1Subject,
        causes);
  }

  Violation asWarning() {
    return new Violation(
        kind, method, subject, position, message, steps, notes, false, format1Subject, causes);
  }

  Violation knownInFormat1As(@Nullable String former) {
    return new Violation(
        kind, method, subject, position, message, steps, notes, fails, former, causes);
  }

  Violation withCauses(List<Cause> found) {
    return new Violation(
        kind, method, subject, position, message, steps, notes, fails, format1Subject, found);
  }

  /** What names it in a baseline of format 1. */
  public List<String> format1Key() {
    return List.of(
        kind.label(),
        Names.stable(method),
        Names.stable(Objects.requireNonNullElse(format1Subject, subject)));
  }

  /** What names it in a baseline. */
  public List<String> key() {
    return List.of(kind.label(), Names.stable(method), Names.stable(subject));
  }
}
