package dev.moat.ipo.trace;

import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.stream.Stream;

/**
 * One step of a trace.
 *
 * @param at the ordinal of the instruction, or {@link Step#NOWHERE}
 * @param events the part of the text that can be drawn
 */
public record TraceStep(MethodRef method, int at, String text, List<TraceEvent> events) {
  /** A step that has words only. */
  public TraceStep(MethodRef method, int at, String text) {
    this(method, at, text, List.of());
  }

  TraceStep then(TraceEvent event) {
    return new TraceStep(
        method, at, text, Stream.concat(events.stream(), Stream.of(event)).toList());
  }
}
