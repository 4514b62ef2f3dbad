package dev.moat.check.rules;

import dev.moat.api.MethodId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A method body that a rule binds.
 *
 * @param parameter the body's own name for the rule's parameter, which in a lambda differs
 */
public record Duty(Rule rule, MethodId method, @Nullable String parameter) {
  /** Where the rule comes from, unless it is an annotation on the method itself. */
  public Optional<String> origin() {
    List<String> parts = new ArrayList<>();
    if (rule.method() != null && !method.equals(rule.method())) {
      parts.add("is inherited from " + rule.className() + "#" + rule.method().name());
    }
    if (rule.line() != null) {
      parts.add("is given at " + rule.line());
    }
    return parts.isEmpty()
        ? Optional.empty()
        : Optional.of("the rule " + String.join(" and ", parts));
  }
}
