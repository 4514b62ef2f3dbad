package dev.moat.lsp.notes;

import dev.moat.lsp.text.Span;
import java.util.function.Consumer;

/**
 * Something to say about a place in the compiled text.
 *
 * @param label the hint; empty if there is only a hover
 * @param hover traces are sought only when it is called
 */
record Note(Span span, String label, Consumer<HoverText> hover) {}
