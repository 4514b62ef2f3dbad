package dev.moat.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a method does with the references that it is given. For an abstract method it covers every
 * implementation; for any other it covers that body alone, not its overrides.
 *
 * @param params the reference parameters, {@code this} first
 * @param returnAliases the names of those that it may hand back as its result
 * @param returnContains the names of those that it may store inside its result
 * @param result null if it returns no reference
 */
public record FunctionEscapeSummary(
    MethodId method,
    List<ParameterEscape> params,
    List<String> returnAliases,
    List<String> returnContains,
    @Nullable ResultOwnership result) {
  /**
   * The reference parameter called {@code this} or {@code pN}.
   *
   * @throws IllegalArgumentException if there is none
   */
  public ParameterEscape param(String name) {
    return params.stream()
        .filter(param -> param.name().equals(name))
        .findFirst()
        .orElseThrow(
            () -> new IllegalArgumentException(method + " has no reference parameter " + name));
  }
}
