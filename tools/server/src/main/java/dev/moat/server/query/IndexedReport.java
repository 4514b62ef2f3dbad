package dev.moat.server.query;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.moat.server.store.Json;
import java.io.IOException;
import java.util.EnumMap;
import java.util.Map;

/**
 * A JSON report in memory, with a table for each of its lists.
 *
 * @param bytes an estimate of the heap that it takes
 */
record IndexedReport(Map<Section, SectionIndex> tables, long bytes) {
  static IndexedReport of(byte[] report) throws IOException {
    Map<Section, SectionIndex> tables = new EnumMap<>(Section.class);
    try (JsonParser parser = Json.parser(report)) {
      parser.nextToken();
      while (parser.nextToken() == JsonToken.FIELD_NAME) {
        String field = parser.currentName();
        parser.nextToken();
        for (Section section : Section.values()) {
          if (section.label().equals(field)) {
            tables.put(section, new SectionIndex(section, report, parser));
          }
        }
        parser.skipChildren();
      }
    }
    // A report that 0.1.0 stored has no such list.
    tables.putIfAbsent(
        Section.CONDITIONAL_CAPTURES, SectionIndex.empty(Section.CONDITIONAL_CAPTURES));
    return new IndexedReport(
        tables, report.length + tables.values().stream().mapToLong(SectionIndex::bytes).sum());
  }

  SectionIndex table(Section section) {
    return requireNonNull(tables.get(section));
  }
}
