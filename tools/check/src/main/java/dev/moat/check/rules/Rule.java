package dev.moat.check.rules;

import dev.moat.api.MethodId;
import org.jspecify.annotations.Nullable;

/**
 * One rule, as it was declared.
 *
 * @param method null if it is about the objects of a class
 * @param parameter {@code this} or {@code pN}; null if it is about the whole method
 * @param line where a file gives it, such as {@code hot.rules:3}; null for an annotation
 */
public record Rule(
    Demand demand,
    String className,
    @Nullable MethodId method,
    @Nullable String parameter,
    Reach reach,
    @Nullable String line) {
  /**
   * Which executions a rule is about.
   *
   * @param throwingPaths whether it also holds on paths that only throw
   * @param steadyState whether it holds only once the program is warm
   */
  public record Reach(boolean throwingPaths, boolean steadyState) {
    boolean covers(Reach other) {
      return (throwingPaths || !other.throwingPaths) && (!steadyState || other.steadyState);
    }
  }

  static Rule on(
      Demand demand,
      MethodId method,
      @Nullable String parameter,
      Reach reach,
      @Nullable String line) {
    return new Rule(demand, method.className(), method, parameter, reach, line);
  }

  public boolean throwingPaths() {
    return reach.throwingPaths();
  }
}
