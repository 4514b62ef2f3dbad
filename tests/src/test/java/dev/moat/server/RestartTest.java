package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.report.files.UserError;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Opcodes;

/** What one service leaves for the next. */
class RestartTest extends RigTest {
  @Test
  void finishedJobsSurviveWithTheirTraces() throws IOException {
    Client client = rig.start();
    String job = client.analyse(Rig.form("A"));
    client.await(client.submit(Rig.form("Faulty")), "failed");
    List<String> targets =
        List.of(
            "/jobs",
            job + "/report.json",
            job + "/sites",
            job + "/sites/traces",
            job + "/methods/traces",
            job + "/report.html");
    // The copy was never asked for a trace or a page, and lies at another path.
    try (Rig moved = new Rig(snapshot(rig.data, "moved"))) {
      Client elsewhere = moved.start();
      for (String target : targets) {
        String before = client.get(target).body();
        client = rig.restart();
        assertEquals(before, client.get(target).body());
        assertEquals(200, elsewhere.get(target).status());
        assertTrue(target.endsWith("html") || before.equals(elsewhere.get(target).body()), target);
      }
    }
  }

  @Test
  void aJobThatRanAtAKillIsRunAgainButOnlyOnce() throws IOException {
    Client client = rig.start();
    String running = client.submit(Rig.form("Slow"));
    rig.awaitStall();
    String queued = client.submit(Rig.form("A"));

    try (Rig second = new Rig(snapshot(rig.data, "second"))) {
      Client again = second.start();
      second.awaitStall();
      try (Rig third = new Rig(snapshot(second.data, "third"))) {
        Client last = third.start();
        assertEquals("interrupted", last.await(running, "failed").at("/error/code").asText());
        assertEquals(1, last.await(queued, "done").get("attempts").asInt());
      }
      second.release();
      assertEquals(2, again.await(running, "done").get("attempts").asInt());
    }
  }

  @Test
  void anOrderlyStopDoesNotCountAgainstAJob() throws Exception {
    Client client = rig.start();
    String job = client.submit(Rig.form("Slow"));
    rig.awaitStall();
    Thread releaser =
        new Thread(
            () -> {
              try {
                while (client.get(job + "?wait=1").body().contains("running")) {
                  Thread.onSpinWait();
                }
              } catch (IOException e) {
                throw new AssertionError(e);
              } finally {
                rig.release();
              }
            });
    releaser.start();
    assertEquals(1, rig.restart().await(job, "done").get("attempts").asInt());
    releaser.join();
  }

  @Test
  void tracesThatWouldContradictAStoredVerdictAreRefused() throws IOException {
    byte[] caller =
        Fixtures.assemble(
            "Caller",
            "java/lang/Object",
            code -> {
              Fixtures.newObject(code, "java/lang/Object");
              code.visitMethodInsn(
                  Opcodes.INVOKESTATIC, "A", "run", "(Ljava/lang/Object;)V", false);
              code.visitInsn(Opcodes.RETURN);
            });
    Form form = Form.input("app.jar", Fixtures.zip(Map.of("Caller.class", caller)));
    String job = rig.start().analyse(form);
    Path library = Files.write(directory.resolve("library.jar"), Rig.jar("A"));
    rig.options = builder -> builder.classPath(library);
    Client client = rig.restart();

    assertEquals(1, client.all(job + "/sites?route=unknown-call").size());
    client.get(job + "/sites/traces").assertError(409, "stale");
    client.get(job + "/report.html").assertError(409, "stale");
    assertEquals(1, client.all(client.analyse(form) + "/sites/traces?route=static").size());
  }

  @Test
  void damageCostsOneJob() throws IOException {
    Client client = rig.start();
    String badRecord = client.analyse(Rig.form("A"));
    String badReport = client.analyse(Rig.form("B"));
    String whole = client.analyse(Rig.form("C"));
    rig.service.close();
    Files.writeString(file(badRecord, "job.json"), "{\"id\":");
    Path report = file(badReport, "report.json");
    Files.writeString(report, Files.readString(report).replace("global", "frame"));
    Path leftOver = Files.writeString(rig.data.resolve("scratch/part-0"), "half an upload");
    client = rig.start();

    client.get(badRecord).assertError(404, "not-found");
    assertTrue(rig.warnings.remove().contains(badRecord.substring("/jobs/".length())));
    assertEquals(3, Fixtures.filesBelow(rig.data.resolve("uploads")).size());
    client.get(badReport + "/sites").assertError(500, "store-failed", "damaged");
    client.get(badReport + "/report.json").assertError(500, "store-failed", "damaged");
    assertEquals(1, client.all(whole + "/sites/traces?scope=global").size());
    assertFalse(Files.exists(leftOver));
  }

  @Test
  void theFirstFormatIsStillRead() throws IOException {
    Files.createDirectories(file("/jobs/old", ""));
    Files.writeString(rig.data.resolve("format"), "moat service 1\n");
    Files.writeString(
        file("/jobs/old", "job.json"),
        """
        {"id":"old","number":0,"created":0,"state":"done","attempts":1,"finished":99999999999999,
         "upload":{"digest":"d","world":"OPEN","parts":[{"role":"input","name":"a.jar","bytes":9}]},
         "result":{"fingerprint":"f","answers":"a","checksum":0,
          "counts":{"sites":7,"captures":0,"methods":1,"problems":0},
          "stats":{"methodsAnalyzed":1,"methodsReused":0,"bodiesBuilt":1,"methodsRefined":1}},
         "error":null}""");
    assertEquals(7, rig.start().await("/jobs/old", "done").at("/counts/sites").asInt());
  }

  @Test
  void oldJobsExpire() throws IOException {
    Client client = rig.start();
    String old = client.analyse(Rig.form("A"));
    String recent = client.analyse(Rig.form("B"));
    Path record = file(old, "job.json");
    Files.writeString(
        record, Files.readString(record).replaceFirst("\"finished\":\\d+", "\"finished\":1"));

    List<JsonNode> left = rig.restart().all("/jobs?state=done");
    assertEquals(
        List.of(recent), left.stream().map(job -> "/jobs/" + job.get("id").asText()).toList());
    assertEquals(1, Fixtures.filesBelow(rig.data.resolve("uploads")).size());
  }

  @Test
  void aDirectoryThatIsInUseOrNotOursIsLeftAlone() throws IOException {
    Client client = rig.start();
    assertRefused(rig.data, "another service");
    client.analyse(Rig.form("A"));

    Path foreign = Files.createDirectories(directory.resolve("foreign/scratch")).getParent();
    Path precious = Files.writeString(foreign.resolve("scratch/notes"), "keep");
    assertRefused(foreign, "not the directory of a service");
    Files.writeString(foreign.resolve("format"), "moat service 2\n");
    assertRefused(foreign, "another version");
    assertEquals("keep", Files.readString(precious));
    assertRefused(precious, "not a directory");
  }

  private static void assertRefused(Path data, String cause) {
    String message = assertThrows(UserError.class, new Rig(data)::start).getMessage();
    assertTrue(message.contains(cause) && message.contains(data.toString()), message);
  }

  private Path file(String job, String name) {
    return rig.data.resolve(job.substring(1)).resolve(name);
  }

  /** What a kill at this moment would leave. */
  private Path snapshot(Path data, String name) throws IOException {
    Path copy = directory.resolve(name);
    for (String kept : List.of("jobs", "uploads", "format")) {
      for (Path file : Fixtures.filesBelow(data.resolve(kept))) {
        Path target = copy.resolve(data.relativize(file));
        Files.createDirectories(target.getParent());
        Files.copy(file, target);
      }
    }
    return copy;
  }
}
