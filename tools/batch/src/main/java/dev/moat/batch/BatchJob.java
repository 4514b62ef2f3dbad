package dev.moat.batch;

import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * One jar, and where its results go.
 *
 * @param stem the name of its files in the output, which no other job of the batch has
 */
public record BatchJob(Item item, String stem) {
  static final String REPORTS = "reports";
  static final String RECEIPTS = ".receipts";

  private static final int MAX_STEM = 120;

  /** A job for each item. Stems differ even on a file system that ignores case. */
  static List<BatchJob> of(List<Item> items) {
    Map<String, Long> uses =
        items.stream().collect(Collectors.groupingBy(BatchJob::foldedStem, Collectors.counting()));
    return items.stream()
        .map(
            item ->
                new BatchJob(
                    item,
                    uses.getOrDefault(foldedStem(item), 0L) > 1 ? longStem(item) : stem(item)))
        .toList();
  }

  private static String stem(Item item) {
    Path file = item.file();
    String name =
        file == null ? item.name() : String.valueOf(file.getFileName()).replaceFirst("\\.jar$", "");
    String safe = name.replaceAll("[^\\w.+-]|^\\.", "_");
    return safe.substring(0, Math.min(safe.length(), MAX_STEM));
  }

  private static String foldedStem(Item item) {
    return stem(item).toLowerCase(Locale.ROOT);
  }

  private static String longStem(Item item) {
    return stem(item) + "-" + UUID.nameUUIDFromBytes(item.name().getBytes(StandardCharsets.UTF_8));
  }

  String report() {
    return REPORTS + "/" + stem + ".json";
  }

  String receipt() {
    return RECEIPTS + "/" + stem;
  }
}
