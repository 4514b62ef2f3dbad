package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.MethodRef;
import org.jspecify.annotations.Nullable;

/**
 * Why an instruction needs an object's address.
 *
 * @param callee for a call, the method that gets the object; else null
 */
public record AddressNeed(Kind kind, @Nullable MethodRef callee) {
  /** See {@code AddressUse.Kind} in the API. */
  public enum Kind {
    MERGE,
    INDEX,
    MONITOR,
    IDENTITY,
    CALL,
    SIZE,
    LOOP,
    HOLDER,
    UNKNOWN
  }

  public static AddressNeed of(Kind kind) {
    return new AddressNeed(kind, null);
  }

  /** In words for users. */
  public String describe() {
    return switch (kind) {
      case MERGE -> "used where it is merged with null or another object";
      case INDEX -> "indexed by a number that is no constant";
      case MONITOR -> "locked";
      case IDENTITY -> "compared or hashed by identity";
      case CALL -> "passed to " + requireNonNull(callee).shortName() + ", which is not inlined";
      case SIZE -> "too large, or of a size that is no constant";
      case LOOP -> "still reachable when the next is made";
      case HOLDER -> "held by an object that needs an address";
      case UNKNOWN -> "not followed by the local pass";
    };
  }
}
