package dev.moat.advice.rule;

import com.google.errorprone.annotations.FormatMethod;
import dev.moat.advice.profile.Charge;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * What a rule proposes. It counts as proven until it is given a condition, so a rule must name all
 * that it has not checked.
 *
 * @param covers the samples that it is about, which no later rule gets
 * @param part how much of their bytes it may save, from 0 to 1
 */
public record Fix(String text, List<String> conditions, Predicate<Charge> covers, double part) {
  private static final int MAX_QUOTE = 40;

  @FormatMethod
  public static Fix of(String format, Object... arguments) {
    return new Fix(String.format(Locale.ROOT, format, arguments), List.of(), charge -> true, 1);
  }

  /** Adds a condition, which reads on from "safe if". */
  public Fix provided(String condition) {
    List<String> all = Stream.concat(conditions.stream(), Stream.of(condition)).toList();
    return new Fix(text, all, covers, part);
  }

  /** Adds a condition unless it is proven. */
  public Fix provided(boolean proven, String condition) {
    return proven ? this : provided(condition);
  }

  public Fix covering(Predicate<Charge> charges) {
    return new Fix(text, conditions, charges, part);
  }

  public Fix saving(double newPart) {
    return new Fix(text, conditions, covers, newPart);
  }

  /** A string of the program, short enough for a sentence. */
  public static String quote(String text) {
    boolean cut = text.codePointCount(0, text.length()) > MAX_QUOTE;
    return '"'
        + (cut ? text.substring(0, text.offsetByCodePoints(0, MAX_QUOTE)) + "..." : text)
        + '"';
  }
}
