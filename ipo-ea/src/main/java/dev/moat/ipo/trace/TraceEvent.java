package dev.moat.ipo.trace;

/** What a step does to an object or its holder, for those who draw a trace and do not read it. */
public sealed interface TraceEvent {
  /** It is an argument of a call. */
  record Call(String callee) implements TraceEvent {}

  /** It is written to a field. Its {@link Held} follows, unless the field is static. */
  record Store(String field) implements TraceEvent {}

  /** It is read from a field again. */
  record Read(String field) implements TraceEvent {}

  /** It arrives in another object. */
  record Held(Holder holder) implements TraceEvent {}
}
