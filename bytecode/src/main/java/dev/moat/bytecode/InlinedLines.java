package dev.moat.bytecode;

import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Kotlin numbers the code of an inline function past the end of the file. The class's source map
 * (JSR 45) leads back: its {@code KotlinDebug} stratum to the line of the call, and its {@code
 * Kotlin} stratum to where the code was written.
 */
public final class InlinedLines {
  public static final InlinedLines NONE = new InlinedLines("");

  private static final Pattern FILE = Pattern.compile("(?:\\+ )?(\\d{1,5}) (.+)");
  private static final Pattern RANGE =
      Pattern.compile("(\\d{1,5})(?:#(\\d{1,5}))?(?:,(\\d{1,5}))?:(\\d{1,5})(?:,(\\d{1,5}))?");

  private final TreeMap<Integer, Range> calls = new TreeMap<>();
  private final TreeMap<Integer, Range> origins = new TreeMap<>();

  /** A line of a source file. */
  public record SourceLine(@Nullable String file, int number) {}

  /** From a source line on, {@code count} lines each have {@code step} lines in the class. */
  private record Range(@Nullable String file, int line, int count, int step) {}

  public InlinedLines(String sourceMap) {
    Map<String, String> files = new HashMap<>();
    TreeMap<Integer, Range> stratum = new TreeMap<>();
    String fileId = "";
    for (String text : sourceMap.lines().toList()) {
      Matcher file = FILE.matcher(text);
      Matcher range = RANGE.matcher(text);
      if (text.startsWith("*S ")) {
        stratum =
            Map.of("*S Kotlin", origins, "*S KotlinDebug", calls)
                .getOrDefault(text, new TreeMap<>());
      } else if (file.matches()) {
        files.put(file.group(1), file.group(2));
      } else if (range.matches()) {
        fileId = Objects.requireNonNullElse(range.group(2), fileId);
        stratum.put(
            number(range.group(4)),
            new Range(
                files.get(fileId),
                number(range.group(1)),
                number(range.group(3)),
                number(range.group(5))));
      }
    }
  }

  private static int number(@Nullable String digits) {
    return digits == null ? 1 : Integer.parseInt(digits);
  }

  /** The line of the call that a line was inlined at, or else the line itself. */
  public int inFile(int line) {
    return find(calls, line).map(SourceLine::number).orElse(line);
  }

  /**
   * The same, unless the class has no call for it. That is so in the copy of an inline function's
   * object, which has that function's file and the caller's lambda in it.
   */
  public SourceLine resolve(@Nullable String file, int line) {
    return find(calls, line)
        .or(() -> find(origins, line))
        .filter(found -> found.file() != null)
        .orElse(new SourceLine(file, line));
  }

  private static Optional<SourceLine> find(NavigableMap<Integer, Range> stratum, int line) {
    Map.Entry<Integer, Range> entry = stratum.floorEntry(line);
    if (entry == null) {
      return Optional.empty();
    }
    Range range = entry.getValue();
    int index = (line - entry.getKey()) / Math.max(1, range.step());
    return index < range.count()
        ? Optional.of(new SourceLine(range.file(), range.line() + index))
        : Optional.empty();
  }
}
