package dev.moat.lsp.text;

import java.util.List;

/**
 * The header of a method in source.
 *
 * @param end the empty span after the parameters
 * @param extension whether Kotlin's receiver stands before the name
 */
public record Declaration(Span name, List<Parameter> parameters, Span end, boolean extension) {
  /** A parameter, with its type and modifiers. */
  public record Parameter(String name, Span span) {}
}
