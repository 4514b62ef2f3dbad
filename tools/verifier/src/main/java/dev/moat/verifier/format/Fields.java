package dev.moat.verifier.format;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A JSON object of a file. A field that is null counts as absent. */
record Fields(Path file, Map<String, Object> values) {
  boolean has(String name) {
    return values.containsKey(name);
  }

  String text(String name) {
    return get(name, String.class, "text");
  }

  String textOr(String name, String absent) {
    return has(name) ? text(name) : absent;
  }

  /** A text that must be one of some words. */
  String word(String name, List<String> words) {
    String word = text(name);
    if (!words.contains(word)) {
      throw new BadFileException(
          file, "\"" + name + "\" is '" + word + "', not one of " + String.join(", ", words));
    }
    return word;
  }

  long number(String name) {
    return get(name, Long.class, "a whole number");
  }

  boolean flag(String name) {
    return get(name, Boolean.class, "true or false");
  }

  Fields object(String name) {
    return get(name, Fields.class, "an object");
  }

  <T> List<T> list(String name, Class<T> type) {
    List<?> items = get(name, List.class, "a list");
    return List.copyOf(items.stream().filter(type::isInstance).map(type::cast).toList());
  }

  private <T> T get(String name, Class<T> type, String description) {
    Object value = values.get(name);
    if (value == null || !type.isInstance(value)) {
      throw new BadFileException(file, "\"" + name + "\" is missing, or is not " + description);
    }
    return type.cast(value);
  }
}
