package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Holds responses to the OpenAPI document. A field that it does not describe is an error. */
final class OpenApi {
  static final ObjectMapper JSON = new ObjectMapper();
  static final JsonNode DOCUMENT = read();

  private static final Map<String, Schema> SCHEMAS = new ConcurrentHashMap<>();

  /** Many clients get the same body, and validation is slow. */
  private static final Set<List<String>> SEEN = ConcurrentHashMap.newKeySet();

  private OpenApi() {}

  private static JsonNode read() {
    try {
      return JSON.readTree(Service.class.getResourceAsStream("http/openapi.json"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static JsonNode resolve(JsonNode node) {
    return node.has("$ref") ? DOCUMENT.at(node.get("$ref").asText().substring(1)) : node;
  }

  static void check(String method, String path, Reply reply) throws IOException {
    String route = path.replaceFirst("^/jobs/[^/]+", "/jobs/{id}");
    JsonNode operation = DOCUMENT.path("paths").path(route).path(method.toLowerCase(Locale.ROOT));
    if (operation.isMissingNode()) {
      assertTrue(reply.status() >= 400 || method.equals("HEAD"), route + " is not described");
      return;
    }
    JsonNode response = resolve(operation.path("responses").path("" + reply.status()));
    assertFalse(response.isMissingNode(), route + " does not describe " + reply);
    if (!response.has("content")) {
      assertEquals("", reply.body());
      return;
    }
    JsonNode content = response.get("content").path(reply.header("Content-Type").split(";", -1)[0]);
    assertFalse(content.isMissingNode(), route + " does not describe " + reply.headers());
    String schema = content.at("/schema/$ref").asText();
    if (!schema.isEmpty() && SEEN.add(List.of(schema, reply.body()))) {
      assertValid(schema, JSON.readTree(reply.body()));
    }
  }

  static void assertValid(String reference, JsonNode value) {
    assertEquals(List.of(), SCHEMAS.computeIfAbsent(reference, OpenApi::schema).validate(value));
  }

  private static Schema schema(String reference) {
    ObjectNode root = JSON.createObjectNode().put("$ref", reference);
    root.putObject("components").set("schemas", DOCUMENT.at("/components/schemas").deepCopy());
    forbidOtherFields(root);
    return SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12).getSchema(root);
  }

  private static void forbidOtherFields(JsonNode node) {
    node.forEach(OpenApi::forbidOtherFields);
    if (node.has("properties")) {
      ((ObjectNode) node).put("additionalProperties", false);
    }
  }
}
