package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.tests.Fixtures;
import dev.moat.tests.types.ConditionalProgram;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Jobs whose verdicts have conditions, and jobs that assume them. */
class ConditionalJobsTest extends RigTest {
  private static byte[] jar;

  @BeforeAll
  static void compile(@TempDir Path classes) throws IOException {
    jar = Fixtures.zip(Fixtures.entries(Fixtures.compile(classes, ConditionalProgram.SOURCE), ""));
  }

  @Test
  void onlyTheJobThatTrustsFieldsGetsTheNarrowerScope() throws IOException {
    Client client = rig.start();
    String plain = client.analyse(form());
    String trusting = client.analyse(form().text("trust", "fields"));
    client = rig.restart();

    JsonNode site = client.all(plain + "/sites?method=run").get(0);
    assertEquals("global", site.get("scope").asText());
    assertEquals("a.B#sink", site.at("/conditional/conditions/0/field").asText());
    assertEquals(0, client.all(plain + "/captures?method=count").size());
    assertEquals(1, client.all(plain + "/conditionalCaptures?method=count").size());
    assertEquals(1, client.get(plain + "/report.json").json().get("conditionalCaptures").size());

    assertEquals("fields", client.get(trusting).json().get("trust").asText());
    assertEquals("frame", client.all(trusting + "/sites?method=run").get(0).get("scope").asText());
  }

  @Test
  void aJobNamesItsEntryPoints() throws IOException {
    Client client = rig.start();
    String job = client.analyse(form().text("world", "closed").text("entry", "a.B"));
    assertFalse(client.all(job + "/sites?method=unused").get(0).get("reachable").asBoolean());

    String wrong = client.submit(form().text("world", "closed").text("entry", "a.B#absent"));
    assertEquals("bad-input", client.await(wrong, "failed").at("/error/code").asText());
    client.upload(form().text("entry", "a.B")).assertError(400, "bad-request", "closed world");
    client.upload(form().text("trust", "all")).assertError(400, "bad-request", "'all'");
  }

  private static Form form() {
    return Form.input("app.jar", jar);
  }
}
