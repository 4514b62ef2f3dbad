package dev.moat.report.html;

import dev.moat.api.Position;
import dev.moat.api.Report;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.io.Writer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The source files of the inputs that have a site or a step of a trace. Each gets a block of its
 * own, so that a browser parses only those that are looked at.
 */
final class SourceBlocks {
  private static final int NONE = -1;

  private final SourceFiles sources;
  private final Set<String> inputClasses;
  private final Map<List<String>, Position> files = new LinkedHashMap<>();
  private final Map<List<String>, Integer> blocks = new HashMap<>();

  SourceBlocks(SourceFiles sources, Report report) {
    this.sources = sources;
    this.inputClasses =
        report.methods().stream()
            .map(method -> method.summary().method().className())
            .collect(Collectors.toSet());
  }

  void want(Position position) {
    String className = position.method().className();
    if (position.file() != null && inputClasses.contains(className)) {
      files.putIfAbsent(key(className, position.file()), position);
    }
  }

  void write(Writer out) throws IOException {
    for (Map.Entry<List<String>, Position> file : files.entrySet()) {
      List<String> lines = read(file.getValue());
      if (!lines.isEmpty()) {
        int number = blocks.size();
        blocks.put(file.getKey(), number);
        DataBlock.write("source-" + number, lines, out);
      }
    }
  }

  /** The number of the block that was written for a class, or -1. */
  int blockOf(String className, String file) {
    return blocks.getOrDefault(key(className, file), NONE);
  }

  /** To the caller, an IOException means that the page could not be written. */
  private List<String> read(Position position) {
    try {
      return sources.lines(position);
    } catch (IOException e) {
      throw new UserError("cannot read the source " + position.file() + ": " + e.getMessage());
    }
  }

  private static List<String> key(String className, String file) {
    return List.of(className.substring(0, className.lastIndexOf('.') + 1), file);
  }
}
