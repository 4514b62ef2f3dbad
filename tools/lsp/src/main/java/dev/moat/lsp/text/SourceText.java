package dev.moat.lsp.text;

import dev.moat.report.files.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** One version of a source file, with its comments and the insides of its literals blanked. */
public final class SourceText {
  private static final int MAX_BYTES = 16 << 20;
  private static final Pattern LINE_END = Pattern.compile("\r\n|\r|\n");
  private static final Pattern PACKAGE =
      Pattern.compile(
          "(?U)(?<![\\w.`])package\\s+(?:object\\s+)?([\\w$`]++(?:\\s*\\.\\s*[\\w$`]++)*+)");

  private final Language language;
  private final String code;
  private final List<String> lines;
  private final int[] starts;

  public SourceText(String text, Language language) {
    this.language = language;
    this.code = Masking.apply(text, language);
    this.lines = List.of(LINE_END.split(code, -1));
    this.starts =
        IntStream.concat(
                IntStream.of(0), LINE_END.matcher(code).results().mapToInt(MatchResult::end))
            .toArray();
  }

  /** The text on disk; empty if it is in no known language, cannot be read, or is over 16 MB. */
  public static Optional<SourceText> read(Path file) {
    try {
      if (!Files.isRegularFile(file) || Files.size(file) > MAX_BYTES) {
        return Optional.empty();
      }
      String text = TextFile.decode(Files.readAllBytes(file));
      return Language.of(file).map(language -> new SourceText(text, language));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** The package that the file declares. Scala may spread it over several clauses. */
  public String packageName() {
    List<String> parts = new ArrayList<>();
    Matcher clause = PACKAGE.matcher(code);
    while (clause.find()) {
      parts.add(clause.group(1).replaceAll("[\\s`]", ""));
    }
    return String.join(".", parts);
  }

  public int lineCount() {
    return lines.size();
  }

  /** The last column of a line, after any comment. */
  public int width(int line) {
    return lines.get(line).length();
  }

  /** All the code of a line. */
  public Span wholeLine(int line) {
    int end = lines.get(line).stripTrailing().length();
    return new Span(line, Math.min(indent(line), end), end, false);
  }

  Language language() {
    return language;
  }

  String code() {
    return code;
  }

  /** The code of a line, without the space around it. */
  String stripped(int line) {
    return lines.get(line).strip();
  }

  int indent(int line) {
    return width(line) - lines.get(line).stripLeading().length();
  }

  int startOf(int line) {
    return starts[line];
  }

  int endOf(int line) {
    return starts[line] + width(line);
  }

  int lineAt(int offset) {
    int found = Arrays.binarySearch(starts, offset);
    return found >= 0 ? found : -found - 2;
  }

  /** The part of a range of offsets that lies on its first line. */
  Span span(int start, int end) {
    int line = lineAt(start);
    return new Span(line, start - starts[line], Math.min(end, endOf(line)) - starts[line], true);
  }

  /** The offset of the bracket that closes the one at an offset, or -1. */
  int closing(int open) {
    int depth = 0;
    for (int at = open; at < code.length(); at++) {
      if ("([{".indexOf(code.charAt(at)) >= 0) {
        depth++;
      } else if (")]}".indexOf(code.charAt(at)) >= 0 && --depth == 0) {
        return at;
      }
    }
    return -1;
  }
}
