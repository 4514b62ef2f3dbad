package dev.moat.bytecode;

import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Kotlin numbers the code of an inline function past the end of the file. The {@code KotlinDebug}
 * stratum of the class's source map (JSR 45) leads back to the line of the call.
 */
public final class InlinedLines {
  private static final Pattern ENTRY =
      Pattern.compile("(?m)^(\\d{1,5})(?:#\\d+)?(?:,\\d+)?:(\\d{1,5})(?:,(\\d{1,5}))?$");

  private final TreeMap<Integer, Call> calls = new TreeMap<>();

  private record Call(int line, int end) {}

  public InlinedLines(String sourceMap) {
    int stratum = sourceMap.indexOf("*S KotlinDebug");
    Matcher entry = ENTRY.matcher(stratum < 0 ? "" : sourceMap.substring(stratum));
    while (entry.find()) {
      int start = Integer.parseInt(entry.group(2));
      int length = entry.group(3) == null ? 1 : Integer.parseInt(entry.group(3));
      calls.put(start, new Call(Integer.parseInt(entry.group(1)), start + length));
    }
  }

  /** The line of the call that a line was inlined at, or else the line itself. */
  public int inFile(int line) {
    Map.Entry<Integer, Call> call = calls.floorEntry(line);
    return call != null && line < call.getValue().end ? call.getValue().line : line;
  }
}
