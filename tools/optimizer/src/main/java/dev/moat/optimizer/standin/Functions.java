package dev.moat.optimizer.standin;

import org.jspecify.annotations.Nullable;

/** Plays static methods of {@link java.util.Objects} and {@link java.util.Arrays}. */
final class Functions {
  private Functions() {}

  /** A rewrite that still calls this after folding is given up. */
  static native void mustBeUnreachable();

  static int hash(Object[] values) {
    return hashFrom(values, 0, 1);
  }

  static int hashCode(Object[] values) {
    return hashFrom(values, 0, 1);
  }

  static int hashCode(@Nullable Object value) {
    return value == null ? 0 : value.hashCode();
  }

  /** Recursion, so that inlining it on an array of known length unrolls it. */
  static int hashFrom(Object[] values, int index, int soFar) {
    if (index == values.length) {
      return soFar;
    }
    Object value = values[index];
    return hashFrom(values, index + 1, soFar * 31 + (value == null ? 0 : value.hashCode()));
  }

  static boolean equals(@Nullable Object left, @Nullable Object right) {
    return left == right || (left != null && left.equals(right));
  }

  static Object requireNonNull(@Nullable Object value) {
    if (value == null) {
      throw new NullPointerException((String) null);
    }
    return value;
  }
}
