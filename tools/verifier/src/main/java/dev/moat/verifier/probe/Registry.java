package dev.moat.verifier.probe;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/** Numbers probes of one kind, so that woven code can name them by a constant. */
public final class Registry<T> {
  private static final int FIRST_CAPACITY = 64;

  private volatile Object[] probes = new Object[FIRST_CAPACITY];
  private int size;

  Registry() {}

  /** Adds the probe that a function makes from its number. */
  public synchronized T add(IntFunction<T> maker) {
    Object[] grown = size < probes.length ? probes : Arrays.copyOf(probes, 2 * size);
    T probe = maker.apply(size);
    grown[size++] = probe;
    probes = grown;
    return probe;
  }

  @SuppressWarnings("unchecked") // Only add stores.
  public T get(int number) {
    return (T) probes[number];
  }

  public synchronized List<T> all() {
    List<T> all = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      all.add(get(i));
    }
    return all;
  }
}
