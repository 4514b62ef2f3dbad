package dev.moat.program.memo;

/** A value and its node. Whoever uses the value must {@linkplain MemoGraph#use say so}. */
public record Tracked<V>(V value, MemoNode node) {}
