package dev.moat.server.query;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.ImmutableIntArray;
import dev.moat.server.store.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.roaringbitmap.PeekableIntIterator;
import org.roaringbitmap.RoaringBitmap;

/**
 * An index over one list of a stored report. A row is a slice of the report's own bytes, so a query
 * cannot disagree with the report, and costs a few bitmap operations and a copy.
 */
final class SectionIndex {
  /** About what a map entry, its key and a small bitmap take. */
  private static final int BYTES_PER_VALUE = 240;

  /** Some of the rows that match, and how many do. */
  record Selection(int total, int[] rows) {}

  private final byte[] report;
  private final ImmutableIntArray starts;
  private final ImmutableIntArray ends;
  private final Map<Filter, Map<String, RoaringBitmap>> index = new EnumMap<>(Filter.class);

  /** Reads the array that a parser of the report has just entered. */
  SectionIndex(Section section, byte[] report, JsonParser parser) throws IOException {
    this.report = report;
    section.filters().forEach(filter -> index.put(filter, new HashMap<>()));
    ImmutableIntArray.Builder starts = ImmutableIntArray.builder();
    ImmutableIntArray.Builder ends = ImmutableIntArray.builder();
    for (int row = 0; parser.nextToken() == JsonToken.START_OBJECT; row++) {
      starts.add((int) parser.currentTokenLocation().getByteOffset());
      add(row, parser.readValueAsTree());
      ends.add((int) parser.currentLocation().getByteOffset());
    }
    this.starts = starts.build().trimmed();
    this.ends = ends.build().trimmed();
  }

  static SectionIndex empty(Section section) throws IOException {
    try (JsonParser parser = Json.parser(new byte[0])) {
      return new SectionIndex(section, new byte[0], parser);
    }
  }

  private void add(int row, JsonNode record) {
    index.forEach(
        (filter, rows) ->
            filter.forEachValue(
                record, value -> rows.computeIfAbsent(value, key -> new RoaringBitmap()).add(row)));
  }

  /** A row matches if, for every filter, it has one of the values. */
  Selection select(Map<Filter, List<String>> filters, Page.Window window) {
    RoaringBitmap matches =
        filters.entrySet().stream()
            .map(filter -> rowsWith(filter.getKey(), filter.getValue()))
            .reduce((left, right) -> RoaringBitmap.and(left, right))
            .orElseGet(() -> RoaringBitmap.bitmapOfRange(0, starts.length()));
    int total = matches.getCardinality();
    if (window.start() >= total) {
      return new Selection(total, new int[0]);
    }
    PeekableIntIterator rows = matches.getIntIterator();
    rows.advanceIfNeeded(matches.select(window.start()));
    int count = Math.min(window.limit(), total - window.start());
    return new Selection(total, IntStream.generate(rows::next).limit(count).toArray());
  }

  private RoaringBitmap rowsWith(Filter filter, List<String> values) {
    Map<String, RoaringBitmap> rows = index.getOrDefault(filter, Map.of());
    return values.stream()
        .map(value -> rows.getOrDefault(value, new RoaringBitmap()))
        .reduce((left, right) -> RoaringBitmap.or(left, right))
        .orElseThrow();
  }

  ByteBuffer row(int row) {
    return ByteBuffer.wrap(report, starts.get(row), ends.get(row) - starts.get(row));
  }

  JsonNode record(int row) throws IOException {
    try (JsonParser parser =
        Json.parser(Arrays.copyOfRange(report, starts.get(row), ends.get(row)))) {
      return parser.readValueAsTree();
    }
  }

  /** An estimate of the heap that the index takes, without the report. */
  long bytes() {
    return 2L * Integer.BYTES * starts.length()
        + index.values().stream()
            .flatMap(rows -> rows.values().stream())
            .mapToLong(rows -> BYTES_PER_VALUE + rows.getLongSizeInBytes())
            .sum();
  }
}
