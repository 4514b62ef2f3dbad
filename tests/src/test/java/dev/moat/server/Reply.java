package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.http.HttpHeaders;

/** One response of the service. */
public record Reply(int status, HttpHeaders headers, String body) {
  /** The body of a success. */
  public JsonNode json() throws IOException {
    assertEquals(2, status / 100, body);
    return OpenApi.JSON.readTree(body);
  }

  public String header(String name) {
    return headers.firstValue(name).orElse("");
  }

  /** Checks for an error whose message has all of some texts. */
  public void assertError(int expected, String code, String... mentioned) throws IOException {
    assertEquals(expected, status, body);
    assertEquals("application/json", header("Content-Type"));
    JsonNode failure = OpenApi.JSON.readTree(body);
    OpenApi.assertValid("#/components/schemas/Failure", failure);
    assertEquals(code, failure.at("/error/code").asText(), body);
    for (String text : mentioned) {
      assertTrue(failure.at("/error/message").asText().contains(text), body);
    }
  }
}
