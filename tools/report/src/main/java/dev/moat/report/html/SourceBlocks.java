package dev.moat.report.html;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import dev.moat.api.Position;
import dev.moat.api.ProgramStructure;
import dev.moat.api.Report;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The source that the page mentions: whole files of the inputs, and of the JDK the lines around
 * each step. Each file gets a block of its own, so that a browser parses only those that are looked
 * at. A block is a list of stretches, each the number of its first line and its lines.
 */
final class SourceBlocks {
  private static final int JDK_CONTEXT_LINES = 15;

  private static final String NO_FILE_NAME = "The class does not name its source file.";
  private static final String NOT_GIVEN =
      "This file is not in the report. Give its directory or jar with --sources.";
  private static final String NOT_AN_INPUT =
      "This class is not among the inputs, so the report does not hold its source.";
  private static final String NO_ZIP =
      "This class is part of the JDK, which was installed without its sources (src.zip).";
  private static final String NOT_IN_ZIP =
      "This class is part of the JDK, whose src.zip does not have its source.";
  private static final String BAD_ZIP =
      "This class is part of the JDK, whose src.zip could not be read.";

  private final SourceFiles sources;
  private final ProgramStructure structure;
  private final Set<String> inputClasses;
  private final Map<String, Position> inputFiles = new LinkedHashMap<>();
  private final Map<String, RangeSet<Integer>> jdkLines = new LinkedHashMap<>();
  private final Map<String, Integer> blocks = new HashMap<>();
  private String jdkAbsence = NOT_IN_ZIP;

  SourceBlocks(SourceFiles sources, Report report, ProgramStructure structure) {
    this.sources = sources;
    this.structure = structure;
    this.inputClasses =
        report.methods().stream()
            .map(method -> method.summary().method().className())
            .collect(Collectors.toSet());
  }

  void want(Position position) {
    String className = position.method().className();
    String file = position.file();
    Integer line = position.line();
    if (file == null) {
      return;
    }
    if (inputClasses.contains(className)) {
      inputFiles.putIfAbsent(path(className, file), position);
    } else if (line != null && structure.isJdkClass(className)) {
      jdkLines
          .computeIfAbsent(path(className, file), absent -> TreeRangeSet.create())
          .add(
              Range.closedOpen(
                  Math.max(1, line - JDK_CONTEXT_LINES), line + JDK_CONTEXT_LINES + 1));
    }
  }

  void write(Writer out) throws IOException {
    for (Map.Entry<String, Position> file : inputFiles.entrySet()) {
      List<String> lines = read(file.getValue());
      if (!lines.isEmpty()) {
        write(file.getKey(), List.of(List.of(1, lines)), out);
      }
    }
    for (Map.Entry<String, List<?>> file : jdkStretches().entrySet()) {
      write(file.getKey(), file.getValue(), out);
    }
  }

  /** The number of the block that was written for a class, or -1. */
  int blockOf(String className, String file) {
    return blocks.getOrDefault(path(className, file), -1);
  }

  /** What to tell a reader who asks for a line of a class that no block has. */
  String absence(String className, String file) {
    if (file.isEmpty()) {
      return NO_FILE_NAME;
    }
    if (inputClasses.contains(className)) {
      return NOT_GIVEN;
    }
    return structure.isJdkClass(className) ? jdkAbsence : NOT_AN_INPUT;
  }

  private void write(String path, List<?> stretches, Writer out) throws IOException {
    if (blocks.putIfAbsent(path, blocks.size()) == null) {
      DataBlock.write("source-" + blocks.get(path), stretches, out);
    }
  }

  /** Nobody asked for the JDK's source, so a damaged archive does not stop the page. */
  private Map<String, List<?>> jdkStretches() {
    Map<String, List<?>> found = new LinkedHashMap<>();
    Optional<Path> archive = JdkSources.find(structure.jdkHome());
    if (archive.isEmpty()) {
      jdkAbsence = NO_ZIP;
    } else if (!jdkLines.isEmpty()) {
      try (JdkSources jdk = new JdkSources(archive.get())) {
        for (Map.Entry<String, RangeSet<Integer>> file : jdkLines.entrySet()) {
          List<String> lines = jdk.lines(file.getKey());
          if (!lines.isEmpty()) {
            found.put(file.getKey(), stretches(lines, file.getValue()));
          }
        }
      } catch (IOException e) {
        jdkAbsence = BAD_ZIP;
      }
    }
    return found;
  }

  private static List<?> stretches(List<String> lines, RangeSet<Integer> wanted) {
    return wanted.subRangeSet(Range.closedOpen(1, lines.size() + 1)).asRanges().stream()
        .map(
            range ->
                List.of(
                    range.lowerEndpoint(),
                    lines.subList(range.lowerEndpoint() - 1, range.upperEndpoint() - 1)))
        .toList();
  }

  /** To the caller, an IOException means that the page could not be written. */
  private List<String> read(Position position) {
    try {
      return sources.lines(position);
    } catch (IOException e) {
      throw new UserError("cannot read the source " + position.file() + ": " + e.getMessage());
    }
  }

  private static String path(String className, String file) {
    return SourceFiles.directoryOf(className) + file;
  }
}
