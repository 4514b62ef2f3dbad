package dev.moat.report.html;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonFactoryBuilder;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.SerializableString;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.io.CharacterEscapes;
import dev.moat.report.Printable;
import java.io.IOException;
import java.io.Writer;
import java.util.Collection;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes data as JSON in a script element that never runs. All text from a jar or a source file
 * passes through here: it cannot end the element, and its invisible characters become visible.
 */
final class DataBlock {
  private static final JsonFactory JSON =
      new JsonFactoryBuilder()
          .characterEscapes(new NoTags())
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .disable(StreamWriteFeature.FLUSH_PASSED_TO_STREAM)
          .build();

  private DataBlock() {}

  /** Writes maps with string keys, collections, strings, numbers and booleans. */
  static void write(String id, Object data, Writer out) throws IOException {
    out.write("<script type=\"application/json\" id=\"" + id + "\">");
    try (JsonGenerator json = JSON.createGenerator(out)) {
      value(data, json);
    }
    out.write("</script>\n");
  }

  private static void value(Object data, JsonGenerator json) throws IOException {
    if (data instanceof Map<?, ?> map) {
      json.writeStartObject();
      // The order of Map.of differs from one run to the next.
      for (Map.Entry<?, ?> entry : new TreeMap<>(map).entrySet()) {
        json.writeFieldName((String) entry.getKey());
        value(entry.getValue(), json);
      }
      json.writeEndObject();
    } else if (data instanceof Collection<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        value(item, json);
      }
      json.writeEndArray();
    } else if (data instanceof String text) {
      json.writeString(visible(text));
    } else {
      json.writeObject(data);
    }
  }

  /** Tabs stay, since they indent source lines. */
  private static String visible(String text) {
    StringJoiner parts = new StringJoiner("\t");
    for (String part : text.split("\t", -1)) {
      parts.add(Printable.of(part));
    }
    return parts.toString();
  }

  /** Only a less-than sign can end a script element, or start a comment in it. */
  private static final class NoTags extends CharacterEscapes {
    private static final long serialVersionUID = 1;

    @Override
    public int[] getEscapeCodesForAscii() {
      int[] codes = standardAsciiEscapesForJSON();
      codes['<'] = ESCAPE_STANDARD;
      return codes;
    }

    @Override
    public @Nullable SerializableString getEscapeSequence(int character) {
      return null;
    }
  }
}
