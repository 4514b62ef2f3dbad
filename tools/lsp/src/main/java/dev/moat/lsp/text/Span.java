package dev.moat.lsp.text;

/**
 * A part of one line. Lines and columns count from 0, columns in UTF-16 units.
 *
 * @param exact false if only the line is known, and the span is all its code
 */
public record Span(int line, int start, int end, boolean exact) {
  /** Whether the cursor is on it, or just after it. */
  public boolean touches(int atLine, int column) {
    return atLine == line && start <= column && column <= end;
  }
}
