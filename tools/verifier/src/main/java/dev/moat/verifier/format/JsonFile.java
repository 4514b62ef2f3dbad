package dev.moat.verifier.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Reads an object of long lists, one record at a time. */
final class JsonFile {
  private static final JsonFactory FACTORY = new JsonFactory();

  private final Path file;
  private final JsonParser json;

  /** Names repeat, and every copy would be marked again by each collection in the program. */
  private final Map<String, String> texts = new HashMap<>();

  private JsonFile(Path file, JsonParser json) {
    this.file = file;
    this.json = json;
  }

  static JsonGenerator writer(OutputStream out) throws IOException {
    return FACTORY.createGenerator(out);
  }

  /**
   * Gives each record to a reader, with the name of its list.
   *
   * @param marker the first field, which tells the kind of file, and must be 1
   * @param kind what errors call that kind
   */
  static void read(Path file, String marker, String kind, BiConsumer<String, Fields> reader) {
    try (InputStream in = Files.newInputStream(file);
        JsonParser json = FACTORY.createParser(in)) {
      if (json.nextToken() != JsonToken.START_OBJECT
          || !marker.equals(json.nextFieldName())
          || json.nextIntValue(0) != 1) {
        throw new BadFileException(file, "not " + kind);
      }
      new JsonFile(file, json).lists(reader);
    } catch (NoSuchFileException e) {
      throw new BadFileException(file, "no such file");
    } catch (JsonProcessingException e) {
      String line = e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNr();
      throw new BadFileException(file, "not " + kind + ": malformed JSON" + line);
    } catch (IOException e) {
      throw new BadFileException(file, "cannot be read: " + e.getMessage());
    }
  }

  private void lists(BiConsumer<String, Fields> reader) throws IOException {
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      if (json.nextToken() != JsonToken.START_ARRAY) {
        json.skipChildren();
        continue;
      }
      while (json.nextToken() != JsonToken.END_ARRAY) {
        if (value() instanceof Fields record) {
          reader.accept(name, record);
        }
      }
    }
  }

  private @Nullable Object value() throws IOException {
    return switch (json.currentToken()) {
      case START_OBJECT -> object();
      case START_ARRAY -> array();
      case VALUE_STRING -> texts.computeIfAbsent(json.getText(), text -> text);
      case VALUE_NUMBER_INT -> json.getLongValue();
      case VALUE_TRUE, VALUE_FALSE -> json.getBooleanValue();
      default -> null;
    };
  }

  private Fields object() throws IOException {
    Map<String, Object> values = new HashMap<>();
    for (String name = json.nextFieldName(); name != null; name = json.nextFieldName()) {
      json.nextToken();
      Object value = value();
      if (value != null) {
        values.put(name, value);
      }
    }
    return new Fields(file, values);
  }

  private List<@Nullable Object> array() throws IOException {
    List<@Nullable Object> items = new ArrayList<>();
    while (json.nextToken() != JsonToken.END_ARRAY) {
      items.add(value());
    }
    return items;
  }
}
