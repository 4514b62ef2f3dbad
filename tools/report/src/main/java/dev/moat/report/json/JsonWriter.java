package dev.moat.report.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.PrettyPrinter;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Streams one JSON document in ASCII, and leaves its stream open. */
public abstract class JsonWriter {
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
          .build();

  protected final JsonGenerator json;

  /** Writes the fields of an object. */
  protected interface Part {
    void write() throws IOException;
  }

  /** Writes the fields of the object that stands for an item. */
  protected interface PartOf<T> {
    void write(T item) throws IOException;
  }

  protected JsonWriter(OutputStream out) throws IOException {
    this.json = FACTORY.createGenerator(out);
  }

  /** Writes a part of the document of another. */
  JsonWriter(JsonWriter document) {
    this.json = document.json;
  }

  /** Writes the root. With a layout it ends in a line break; without, it has none at all. */
  protected final void document(@Nullable PrettyPrinter layout, Part content) throws IOException {
    try (json) {
      json.setPrettyPrinter(layout).writeStartObject();
      content.write();
      json.writeEndObject();
      json.writeRaw(layout == null ? "" : "\n");
    }
  }

  protected final void object(String name, Part content) throws IOException {
    json.writeObjectFieldStart(name);
    content.write();
    json.writeEndObject();
  }

  protected final void strings(String name, List<String> values) throws IOException {
    json.writeArrayFieldStart(name);
    for (String value : values) {
      json.writeString(value);
    }
    json.writeEndArray();
  }

  protected final <T> void objects(String name, List<T> items, PartOf<T> content)
      throws IOException {
    json.writeArrayFieldStart(name);
    for (T item : items) {
      json.writeStartObject();
      content.write(item);
      json.writeEndObject();
    }
    json.writeEndArray();
  }
}
