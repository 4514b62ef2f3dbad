package dev.moat.advice.idiom;

import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** A format of {@link String#format}, cut into text and the first two characters of each hole. */
public record FormatString(List<String> parts) {
  public static final String ANY = "%s";
  public static final String NUMBER = "%d";
  public static final String LINE = "%n";
  public static final String PERCENT = "%%";
  private static final Pattern PART = Pattern.compile("(?s)%.?|[^%]+");

  public static FormatString parse(String format) {
    return new FormatString(PART.matcher(format).results().map(MatchResult::group).toList());
  }

  /** The parts that take an argument. */
  public List<String> holes() {
    return parts.stream()
        .filter(part -> part.startsWith("%") && !part.equals(LINE) && !part.equals(PERCENT))
        .toList();
  }

  /** Whether no hole has a flag, a width or a conversion that a concatenation lacks. */
  public boolean isPlain() {
    return holes().stream().allMatch(hole -> hole.equals(ANY) || hole.equals(NUMBER));
  }
}
