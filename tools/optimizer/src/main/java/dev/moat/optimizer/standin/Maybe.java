package dev.moat.optimizer.standin;

import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Plays {@link Optional}. */
final class Maybe {
  private final @Nullable Object content;

  private Maybe(@Nullable Object content) {
    this.content = content;
  }

  static Maybe empty() {
    return new Maybe(null);
  }

  static Maybe of(Object content) {
    return new Maybe(Objects.requireNonNull(content));
  }

  static Maybe ofNullable(@Nullable Object content) {
    return new Maybe(content);
  }

  boolean isPresent() {
    return content != null;
  }

  boolean isEmpty() {
    return content == null;
  }

  Object get() {
    Object found = content;
    if (found == null) {
      throw (Error) Optional.empty().get();
    }
    return found;
  }

  Object orElseThrow() {
    return get();
  }

  Object orElseThrow(Supplier<Throwable> failure) throws Throwable {
    Object found = content;
    if (found == null) {
      throw failure.get();
    }
    return found;
  }

  @Nullable Object orElse(@Nullable Object fallback) {
    Object found = content;
    return found == null ? fallback : found;
  }

  Object orElseGet(Supplier<Object> fallback) {
    Object found = content;
    return found == null ? fallback.get() : found;
  }

  void ifPresent(Consumer<Object> action) {
    Object found = content;
    if (found != null) {
      action.accept(found);
    }
  }

  void ifPresentOrElse(Consumer<Object> action, Runnable otherwise) {
    Object found = content;
    if (found == null) {
      otherwise.run();
    } else {
      action.accept(found);
    }
  }

  Maybe map(Function<Object, Object> function) {
    Objects.requireNonNull(function);
    Object found = content;
    return new Maybe(found == null ? null : function.apply(found));
  }

  Maybe filter(Predicate<Object> test) {
    Objects.requireNonNull(test);
    Object found = content;
    return found == null || test.test(found) ? this : new Maybe(null);
  }

  Optional<?> flatMap(Function<Object, Optional<?>> function) {
    Objects.requireNonNull(function);
    Object found = content;
    if (found == null) {
      return Optional.empty();
    }
    Optional<?> result = function.apply(found);
    Objects.requireNonNull(result);
    return result;
  }
}
