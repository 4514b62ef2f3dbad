package dev.moat.advice;

import dev.moat.api.Position;
import java.util.List;

/**
 * A change that makes a line allocate less.
 *
 * @param kind the rule that gave it, such as {@code regex}
 * @param position the instruction that it is about
 * @param conditions what must hold for the change to be safe, and the analysis could not prove
 * @param bytes how many of the profile's bytes it may save; 0 without a profile
 */
public record Advice(
    String kind, Position position, String text, List<String> conditions, long bytes) {
  /** Whether the changed program is sure to behave as before. */
  public boolean proven() {
    return conditions.isEmpty();
  }

  /** Such as "Proven safe." or "Safe if a, and b." */
  public String safety() {
    return proven() ? "Proven safe." : "Safe if " + String.join(", and ", conditions) + ".";
  }
}
