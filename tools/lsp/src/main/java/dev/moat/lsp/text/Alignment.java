package dev.moat.lsp.text;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Where the lines that were compiled are now.
 *
 * <p>A shortest diff would pair a line with any other that reads the same, and so could move a
 * verdict into another method. Here, as in a patience diff, a line is paired only if it is unique,
 * or follows on from one that is paired. The rest are lost. Comments and indentation do not count.
 */
public final class Alignment {
  private static final int NONE = -1;

  private final SourceText before;
  private final SourceText now;
  private final int[] moved;

  private record Gap(int oldStart, int oldEnd, int newStart, int newEnd) {}

  private record Pair(int oldLine, int newLine, @Nullable Pair previous) {}

  public Alignment(SourceText before, SourceText now) {
    this.before = before;
    this.now = now;
    this.moved = new int[before.lineCount()];
    Arrays.fill(moved, NONE);
    Deque<Gap> gaps = new ArrayDeque<>();
    gaps.add(new Gap(0, before.lineCount(), 0, now.lineCount()));
    while (!gaps.isEmpty()) {
      gaps.addAll(split(narrow(gaps.remove())));
    }
  }

  /** The place of a span in the present text; empty if its line has been changed or removed. */
  public Optional<Span> follow(Span span) {
    int line = moved[span.line()];
    if (line == NONE) {
      return Optional.empty();
    }
    int shift = now.indent(line) - before.indent(span.line());
    return Optional.of(
        span.exact()
            ? new Span(line, span.start() + shift, span.end() + shift, true)
            : now.wholeLine(line));
  }

  /** Pairs the equal lines at both ends of a gap. */
  private Gap narrow(Gap gap) {
    int room = Math.min(gap.oldEnd - gap.oldStart, gap.newEnd - gap.newStart);
    int head = 0;
    while (head < room && pair(gap.oldStart + head, gap.newStart + head)) {
      head++;
    }
    int tail = 0;
    while (head + tail < room && pair(gap.oldEnd - tail - 1, gap.newEnd - tail - 1)) {
      tail++;
    }
    return new Gap(gap.oldStart + head, gap.oldEnd - tail, gap.newStart + head, gap.newEnd - tail);
  }

  private boolean pair(int oldLine, int newLine) {
    boolean same = before.stripped(oldLine).equals(now.stripped(newLine));
    if (same) {
      moved[oldLine] = newLine;
    }
    return same;
  }

  /** Pairs the longest run of unique lines that keeps its order, and returns the gaps between. */
  private List<Gap> split(Gap gap) {
    Map<String, Integer> oldLines = unique(before, gap.oldStart, gap.oldEnd);
    Map<String, Integer> newLines = unique(now, gap.newStart, gap.newEnd);
    TreeMap<Integer, Pair> piles = new TreeMap<>();
    for (int line = gap.oldStart; line < gap.oldEnd; line++) {
      int twin = newLines.getOrDefault(before.stripped(line), NONE);
      if (twin != NONE && oldLines.getOrDefault(before.stripped(line), NONE) == line) {
        Map.Entry<Integer, Pair> below = piles.lowerEntry(twin);
        piles.tailMap(twin, false).pollFirstEntry();
        piles.put(twin, new Pair(line, twin, below == null ? null : below.getValue()));
      }
    }
    List<Gap> gaps = new ArrayList<>();
    if (piles.isEmpty()) {
      return gaps;
    }
    int oldEnd = gap.oldEnd;
    int newEnd = gap.newEnd;
    for (Pair pair = piles.lastEntry().getValue(); pair != null; pair = pair.previous) {
      moved[pair.oldLine] = pair.newLine;
      gaps.add(new Gap(pair.oldLine + 1, oldEnd, pair.newLine + 1, newEnd));
      oldEnd = pair.oldLine;
      newEnd = pair.newLine;
    }
    gaps.add(new Gap(gap.oldStart, oldEnd, gap.newStart, newEnd));
    return gaps;
  }

  private static Map<String, Integer> unique(SourceText text, int start, int end) {
    Map<String, Integer> lines = new HashMap<>();
    for (int line = start; line < end; line++) {
      lines.merge(text.stripped(line), line, (first, second) -> NONE);
    }
    return lines;
  }
}
