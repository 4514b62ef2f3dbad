package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.moat.server.query.Filter;
import dev.moat.server.store.RefusedRequest;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** The document against the routes. {@link Client} holds it against the responses of all tests. */
class OpenApiTest extends RigTest {
  @Test
  void itDescribesEveryRouteAndParameterAndNoOther() throws IOException {
    Client client = rig.start();
    JsonNode document = client.get("/openapi.json").json();
    Set<String> described = new TreeSet<>();
    for (Map.Entry<String, JsonNode> path : document.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> operation : path.getValue().properties()) {
        String method = operation.getKey().toUpperCase(Locale.ROOT);
        described.add(method + " " + path.getKey());
        client
            .send(method, path.getKey().replace("{id}", "x") + "?unknown=1")
            .assertError(400, "bad-request", queryOf(operation.getValue()).toString());
      }
    }
    assertEquals(
        described,
        rig.service.server().unsafe.internalRouter.allHttpHandlers().stream()
            .map(route -> route.endpoint.method.name() + " " + route.endpoint.path)
            .filter(route -> !route.startsWith("HEAD ") && !route.startsWith("BEFORE "))
            .collect(Collectors.toCollection(TreeSet::new)));
  }

  @Test
  void itsListsOfWordsAreThoseOfTheCode() {
    JsonNode components = OpenApi.DOCUMENT.get("components");
    assertEquals(
        Arrays.stream(RefusedRequest.Reason.values()).map(RefusedRequest.Reason::code).toList(),
        texts(components.at("/schemas/Error/properties/code/enum")));
    for (Filter filter : Filter.values()) {
      JsonNode items = components.at("/parameters/" + filter.label() + "/schema/items");
      if (filter != Filter.IDENTITY) {
        assertEquals(filter.choices(), texts(OpenApi.resolve(items).path("enum")));
      }
    }
    for (JsonNode reference : OpenApi.DOCUMENT.findParents("$ref")) {
      assertFalse(OpenApi.resolve(reference).isMissingNode(), reference.toString());
    }
  }

  @Test
  void aResponseWithAFieldTooManyOrTooFewWouldFail() throws IOException {
    ObjectNode health = (ObjectNode) rig.start().get("/health").json();
    for (JsonNode wrong :
        List.<JsonNode>of(health.deepCopy().put("extra", 1), health.deepCopy().without("cache"))) {
      assertThrows(
          AssertionError.class, () -> OpenApi.assertValid("#/components/schemas/Health", wrong));
    }
  }

  private static List<String> queryOf(JsonNode operation) {
    List<String> names = new ArrayList<>();
    for (JsonNode reference : operation.path("parameters")) {
      JsonNode parameter = OpenApi.resolve(reference);
      if (parameter.get("in").asText().equals("query")) {
        names.add(parameter.get("name").asText());
      }
    }
    if (operation.path("security").findValue("reportKey") != null) {
      names.add(OpenApi.DOCUMENT.at("/components/securitySchemes/reportKey/name").asText());
    }
    return names;
  }

  private static List<String> texts(JsonNode array) {
    return array.valueStream().map(JsonNode::asText).toList();
  }
}
