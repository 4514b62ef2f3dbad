package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** One run of the command, in this process. */
record Invocation(int status, String out, String err) {
  static Invocation of(Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    StringWriter err = new StringWriter();
    int status =
        Main.run(
            Arrays.stream(arguments).map(Object::toString).toArray(String[]::new),
            new Streams(out, new PrintWriter(err)));
    return new Invocation(status, out.toString(StandardCharsets.UTF_8), err.toString());
  }

  JsonNode json() throws IOException {
    assertEquals(0, status, err);
    return new ObjectMapper().readTree(out);
  }

  /** Checks for exit status 2 and a message, without a stack trace, that has all of some texts. */
  void assertRefused(Object... mentioned) {
    assertEquals(2, status, err);
    assertEquals("", out);
    assertFalse(err.contains("\tat "), err);
    Arrays.stream(mentioned).forEach(text -> assertTrue(err.contains(text.toString()), err));
  }
}
