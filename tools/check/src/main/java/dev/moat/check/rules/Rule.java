package dev.moat.check.rules;

import dev.moat.api.MethodId;
import org.jspecify.annotations.Nullable;

/**
 * One rule, as it was declared.
 *
 * @param method null if it is about the objects of a class
 * @param parameter {@code this} or {@code pN}; null if it is about the whole method
 * @param throwingPaths whether it also holds on paths that only throw
 * @param line where a file gives it, such as {@code hot.rules:3}; null for an annotation
 */
public record Rule(
    Demand demand,
    String className,
    @Nullable MethodId method,
    @Nullable String parameter,
    boolean throwingPaths,
    @Nullable String line) {
  static Rule on(
      Demand demand,
      MethodId method,
      @Nullable String parameter,
      boolean throwingPaths,
      @Nullable String line) {
    return new Rule(demand, method.className(), method, parameter, throwingPaths, line);
  }
}
