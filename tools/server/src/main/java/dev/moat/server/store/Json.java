package dev.moat.server.store;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;

/** Maps the service's own records to and from JSON. Verdicts are written by {@code JsonReport}. */
public final class Json {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
          .enable(DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES)
          .build();

  private Json() {}

  public static byte[] write(Object value) {
    try {
      return MAPPER.writeValueAsBytes(value);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** A parser that can read each record of a large document as a tree. */
  public static JsonParser parser(byte[] document) throws IOException {
    return MAPPER.createParser(document);
  }

  static <T> T read(byte[] document, Class<T> type) throws IOException {
    JsonNode tree = MAPPER.readTree(document);
    // A job that 0.1.0 stored has neither of these settings.
    if (tree.path("upload") instanceof ObjectNode upload) {
      upload.putIfAbsent("trustsFields", upload.booleanNode(false));
      upload.putIfAbsent("entries", upload.arrayNode());
    }
    return MAPPER.readValue(MAPPER.treeAsTokens(tree), type);
  }
}
