package dev.moat.ipo.trace;

import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.stream.Stream;

/**
 * One step of a trace.
 *
 * @param at the ordinal of the instruction, or {@link Step#NOWHERE}
 * @param moves the part of the text that can be drawn
 */
public record Hop(MethodRef method, int at, String text, List<Move> moves) {
  /** A hop that has words only. */
  public Hop(MethodRef method, int at, String text) {
    this(method, at, text, List.of());
  }

  Hop then(Move move) {
    return new Hop(method, at, text, Stream.concat(moves.stream(), Stream.of(move)).toList());
  }
}
