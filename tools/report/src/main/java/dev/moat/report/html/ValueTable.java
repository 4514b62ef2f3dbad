package dev.moat.report.html;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Numbers distinct values in the order they come, so that the page holds each once. */
final class ValueTable<T> {
  private final Map<T, Integer> indexes = new LinkedHashMap<>();

  int indexOf(T value) {
    return indexes.computeIfAbsent(value, absent -> indexes.size());
  }

  List<T> values() {
    return List.copyOf(indexes.keySet());
  }
}
