package dev.moat.lsp.project;

import dev.moat.api.MethodId;
import dev.moat.lsp.text.Anchors.Mark;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;

/**
 * What ties a class to its source.
 *
 * @param methods those that have line numbers, bridges aside
 * @param relatives the classes that it names as nested in it or around it
 */
public record Outline(List<Method> methods, Set<String> relatives) {
  /**
   * A method with a body.
   *
   * @param written its name in source; empty if the compiler made it
   * @param hidden how many parameters the compiler put before the declared ones
   * @param lines the line, from 0, that starts at each offset
   * @param marks the instructions that can be sought in the text
   */
  public record Method(
      MethodId id,
      String written,
      int hidden,
      NavigableMap<Integer, Integer> lines,
      List<Mark> marks) {
    /** The line of an instruction; for an offset of -1, of the first. */
    public int lineAt(int offset) {
      return lines.floorEntry(Math.max(offset, lines.firstKey())).getValue();
    }
  }
}
