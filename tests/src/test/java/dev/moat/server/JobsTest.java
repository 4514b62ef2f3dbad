package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;

/** The life of a job. */
class JobsTest extends RigTest {
  @Test
  void aJobIsQueuedThenRunsThenHasResults() throws Exception {
    Client client = rig.start();
    String slow = client.submit(Rig.form("Slow"));
    rig.awaitStall();
    String next = client.submit(Rig.form("A").text("world", "closed"));

    assertEquals("running", client.get(slow).json().get("state").asText());
    assertEquals("queued", client.get(next + "?wait=1").json().get("state").asText());
    for (String result : List.of("sites", "methods/traces", "report.json", "report.html")) {
      client.get(slow + "/" + result).assertError(409, "not-done", "running");
    }
    assertEquals(List.of(slow, next), paths(client.all("/jobs?limit=1")));
    assertEquals(List.of(next), paths(client.all("/jobs?state=queued")));
    assertEquals(1, client.get("/health").json().at("/jobs/running").asInt());

    FutureTask<JsonNode> waiting = new FutureTask<>(() -> client.get(next + "?wait=60").json());
    new Thread(waiting).start();
    rig.release();
    assertEquals("done", waiting.get().get("state").asText());
    assertEquals(1, waiting.get().at("/counts/sites").asInt());
    assertEquals(1, waiting.get().at("/progress/done").asInt());
    assertEquals("closed", client.get(next + "/report.json").json().get("world").asText());
  }

  @Test
  void linesAndOffsetsAreNumbers() throws IOException {
    Client client = rig.start();
    String job = client.analyse(Rig.form("A"));
    int offset = client.get(job + "/sites").json().at("/items/0/offset").asInt();
    assertEquals(1, client.all(job + "/sites?offset=0" + offset).size());
    assertEquals(0, client.all(job + "/sites?offset=" + (offset + 1)).size());
    for (String list : List.of("/sites?", "/captures?", "/sites/traces?")) {
      for (String query : List.of("line=x", "line=", "line=1&line=1.5", "offset=99999999999")) {
        client.get(job + list + query).assertError(400, "bad-request", "whole number");
      }
    }
  }

  @Test
  void anUploadMayWaitForItsResult() throws IOException {
    Reply reply =
        rig.start()
            .with("Content-Type", Form.TYPE)
            .send(
                "POST",
                "/jobs?wait=60",
                BodyPublishers.ofByteArray(Form.input("A.class", Rig.keeper("A")).bytes()));
    assertEquals(201, reply.status());
    assertEquals(1, reply.json().at("/counts/sites").asInt());
  }

  @Test
  void cancellingStopsARunningJobAndSkipsAQueuedOne() throws IOException {
    Client client = rig.start();
    byte[] two =
        Fixtures.zip(Map.of("Slow.class", Rig.keeper("Slow"), "Tail.class", Rig.keeper("Tail")));
    String running = client.submit(Form.input("two.jar", two));
    rig.awaitStall();
    String queued = client.submit(Rig.form("Queued"));
    for (String job : List.of(queued, running, running)) {
      assertEquals("cancelled", client.send("POST", job + "/cancel").json().get("state").asText());
    }
    rig.release();
    String later = client.analyse(Rig.form("Later"));

    assertTrue(rig.analysed.contains("Later"));
    assertFalse(rig.analysed.contains("Tail") || rig.analysed.contains("Queued"));
    client.get(running + "/sites").assertError(409, "not-done", "cancelled");
    client.send("POST", later + "/cancel").assertError(409, "finished", "done");
    assertEquals(List.of(), List.copyOf(rig.warnings));
  }

  @Test
  void deletingLeavesNothingButKeepsAnUploadThatAnotherJobShares() throws IOException {
    Client client = rig.start();
    Form form = Rig.form("A");
    String first = client.analyse(form);
    String second = client.analyse(form);
    assertEquals(1, Fixtures.filesBelow(rig.data.resolve("uploads")).size());
    String running = client.submit(Rig.form("Slow"));
    rig.awaitStall();

    assertEquals(204, client.send("DELETE", first).status());
    assertEquals(204, client.send("DELETE", running).status());
    rig.release();
    client.get(first).assertError(404, "not-found");
    client.send("DELETE", first).assertError(404, "not-found");
    assertEquals(404, client.send("HEAD", first).status());
    assertEquals(1, client.all(second + "/sites/traces?route=static").size());
    assertEquals(200, client.get(second + "/report.html").status());

    client.send("DELETE", second);
    assertEquals(0, client.get("/health").json().get("storedBytes").asLong());
    rig.close();
    assertEquals(
        List.of(rig.data.resolve("format"), rig.data.resolve("lock")),
        Fixtures.filesBelow(rig.data));
  }

  @Test
  void aFaultOrALackOfMemoryFailsOneJob() throws IOException {
    Client client = rig.start();
    String before = client.analyse(Rig.form("Before"));
    JsonNode traces = client.get(before + "/sites/traces").json();
    String faulty = client.submit(Rig.form("Faulty"));
    String greedy = client.submit(Rig.form("Greedy"));
    client.analyse(Rig.form("After"));

    JsonNode fault = client.await(faulty, "failed");
    assertEquals("fault", fault.at("/error/code").asText());
    assertFalse(fault.toString().contains(rig.data.toString()));
    assertTrue(rig.warnings.toString().contains("AssertionError: at " + rig.data));
    assertEquals("out-of-memory", client.await(greedy, "failed").at("/error/code").asText());
    client.get(greedy + "/sites").assertError(409, "not-done", "out of memory");

    // It had a second try, with the memory that the first job's program held.
    assertEquals(2, rig.analysed.stream().filter("Greedy"::equals).count());
    assertEquals(0, client.get("/health").json().at("/inMemory/programs").asInt());
    assertEquals(traces, client.get(before + "/sites/traces").json());
  }

  @Test
  void atMostTwoProgramsStayOpen() throws IOException {
    Client client = rig.start();
    for (int i = 0; i < 6; i++) {
      JsonNode site = client.get(client.analyse(Rig.form("C" + i)) + "/sites/traces").json();
      assertEquals("C" + i, site.at("/items/0/traces/0/steps/0/class").asText());
    }
    assertEquals(2, client.get("/health").json().at("/inMemory/programs").asInt());
  }

  private static List<String> paths(List<JsonNode> jobs) {
    return jobs.stream().map(job -> "/jobs/" + job.get("id").asText()).toList();
  }
}
