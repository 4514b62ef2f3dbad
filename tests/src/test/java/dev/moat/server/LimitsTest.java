package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.server.store.Limits;
import dev.moat.tests.Fixtures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpRequest.BodyPublishers;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Opcodes;

/** Each limit, from both sides, and requests that are malformed. */
class LimitsTest extends RigTest {
  private static final int MANY = 1_000_000;

  @Test
  void uploadSize() throws IOException {
    Form form = Rig.form("A");
    int size = form.bytes().length;
    rig.limits = new Limits(size, MANY, MANY, MANY, MANY, MANY, 1, MANY);
    Client client = rig.start();
    client.analyse(form);

    byte[] longer = Arrays.copyOf(form.bytes(), size + 1);
    client
        .upload(BodyPublishers.ofByteArray(longer))
        .assertError(413, "too-large", size + " bytes");
    // Without a length, it is counted as it comes.
    client
        .upload(BodyPublishers.ofInputStream(() -> new ByteArrayInputStream(longer)))
        .assertError(413, "too-large");
    // With one, the answer comes though no byte of the body is ever sent.
    client
        .raw(
            "POST /jobs HTTP/1.1",
            "Host: localhost",
            "Content-Type: " + Form.TYPE,
            "Content-Length: 99999999999")
        .assertError(413, "too-large");
  }

  @Test
  void aJobPastItsTimeFailsAndFreesTheWorker() throws IOException {
    rig.limits = new Limits(MANY, MANY, MANY, MANY, MANY, MANY, 1, 1);
    Client client = rig.start();
    byte[] caller =
        Fixtures.assemble(
            "Caller",
            "java/lang/Object",
            code -> {
              for (String callee : List.of("Slow", "Later")) {
                code.visitVarInsn(Opcodes.ALOAD, 0);
                code.visitMethodInsn(
                    Opcodes.INVOKESTATIC, callee, "run", "(Ljava/lang/Object;)V", false);
              }
              code.visitInsn(Opcodes.RETURN);
            });
    String job =
        client.submit(
            Form.input("app.jar", Fixtures.zip(Map.of("Caller.class", caller)))
                .file("classpath", "slow.jar", Rig.jar("Slow"))
                .file("classpath", "later.jar", Rig.jar("Later")));
    JsonNode error = client.await(job, "failed").get("error");
    assertEquals("time-limit", error.get("code").asText());
    assertTrue(error.get("message").asText().contains("--max-job-seconds"), error.toString());

    rig.release();
    // This one fails however long it takes, but only once the worker is free.
    client.await(client.submit(Rig.form("Faulty")), "failed");
    assertFalse(rig.analysed.contains("Later"), "the analysis went on: " + rig.analysed);
    client.get(job + "/sites").assertError(409, "not-done", "time limit");
  }

  @Test
  void unpackedSize() throws IOException {
    rig.limits = new Limits(MANY, 10_000, MANY, MANY, MANY, MANY, 1, MANY);
    Client client = rig.start();
    client.analyse(Form.input("fits.jar", zeros(10_000)));

    for (Form form :
        List.of(
            Form.input("big.jar", zeros(10_001)),
            Form.input("big.jar", declaringOneByte(zeros(10_001))),
            Form.input("big.jar", nested(zeros(10_000), 1)),
            Form.input("a.jar", zeros(5_000)).file("classpath", "big.jar", zeros(5_001)),
            Form.input("a.jar", zeros(5_000)).file("sources", "big.jar", zeros(5_001)))) {
      client.upload(form).assertError(413, "too-large", "big.jar", "unpacks", "10000 bytes");
    }
    assertEquals(List.of(), Fixtures.filesBelow(rig.data.resolve("scratch")));
  }

  @Test
  void entriesAndNesting() throws IOException {
    rig.limits = new Limits(MANY, MANY, 10, MANY, MANY, MANY, 1, MANY);
    Client client = rig.start();
    client.analyse(Form.input("a.jar", empties(10)));
    client.upload(Form.input("a.jar", empties(11))).assertError(413, "too-large", "10 entries");
    client.upload(Form.input("a.jar", nested(empties(10), 1))).assertError(413, "too-large");

    String job = client.analyse(Form.input("a.jar", nested(Rig.jar("A"), 4)));
    assertEquals(1, client.all(job + "/sites?class=A").size());
    client
        .upload(Form.input("a.jar", nested(Rig.jar("A"), 5)))
        .assertError(413, "too-large", "a.jar!/in.jar", "4 archives");
  }

  @Test
  void numberOfParts() throws IOException {
    Client client = rig.start();
    Form form = Rig.form("A");
    for (int part = 1; part < 1000; part++) {
      form.text("world", "open");
    }
    client.analyse(form);
    client.upload(form.text("world", "open")).assertError(413, "too-large", "1000 parts");
  }

  @Test
  void queue() throws IOException {
    rig.limits = new Limits(MANY, MANY, MANY, 2, MANY, MANY, 1, MANY);
    Client client = rig.start();
    client.submit(Rig.form("Slow"));
    rig.awaitStall();
    // A refused upload gives its place back.
    client.upload(new Form().text("world", "open")).assertError(400, "bad-request");
    String first = client.submit(Rig.form("A"));
    client.submit(Rig.form("B"));

    Reply full = client.upload(Rig.form("C"));
    full.assertError(429, "queue-full", "2 jobs");
    assertEquals("1", full.header("Retry-After"));
    client.send("POST", first + "/cancel");
    client.submit(Rig.form("C"));
  }

  @Test
  void storedJobsAndBytes() throws IOException {
    rig.limits = new Limits(MANY, MANY, MANY, MANY, 2, 10_000, 1, MANY);
    Client client = rig.start();
    String first = client.analyse(Form.input("a.jar", noise(6_000)));
    client.upload(Form.input("b.jar", noise(6_001))).assertError(409, "store-full", "10000 bytes");
    client.analyse(Rig.form("A"));
    client.upload(Rig.form("B")).assertError(409, "store-full", "2 jobs");

    long stored = client.get("/health").json().get("storedBytes").asLong();
    client = rig.restart();
    assertEquals(stored, client.get("/health").json().get("storedBytes").asLong());
    client.send("DELETE", first);
    client.analyse(Form.input("b.jar", noise(6_001)));
  }

  @Test
  void badUploadsAreRefusedAndLeaveNothing() throws IOException {
    Client client = rig.start();
    byte[] whole = Rig.form("A").bytes();
    client.send("POST", "/jobs").assertError(415, "not-multipart");
    client
        .with("Content-Type", "multipart/form-data")
        .send("POST", "/jobs")
        .assertError(415, "not-multipart");
    for (int length : List.of(0, 10, 40, whole.length / 2, whole.length - 10)) {
      client.upload(BodyPublishers.ofByteArray(whole, 0, length)).assertError(400, "bad-request");
    }
    client.upload(Form.input("x".repeat(3000), Rig.jar("A"))).assertError(400, "bad-request");
    client.upload(Rig.form("A").text("world", "flat")).assertError(400, "bad-request", "'flat'");
    client
        .upload(new Form().file("classpath", "a.jar", Rig.jar("A")))
        .assertError(400, "bad-request", "input");
    client
        .upload(Rig.form("A").file("sources", "notes.txt", Form.utf8("plain text")))
        .assertError(422, "bad-input", "notes.txt: not a jar");

    assertEquals(2, Fixtures.filesBelow(rig.data).size());
    assertEquals(List.of(), List.copyOf(rig.warnings));
  }

  @Test
  void badRequestsGetTheSameFormOfError() throws IOException {
    Client client = rig.start();
    String job = client.analyse(Rig.form("A"));
    for (String query :
        List.of("limit=0", "limit=1001", "limit=x", "limit=1&limit=2", "start=-1", "scope=heap")) {
      String name = query.substring(0, query.indexOf('='));
      client.get(job + "/sites?" + query).assertError(400, "bad-request", name);
    }
    client.get(job + "/sites/traces?limit=101").assertError(400, "bad-request", "100");
    client.get(job + "?wait=61").assertError(400, "bad-request", "60");
    assertEquals(0, client.get(job + "/sites?start=2147483647").json().get("items").size());

    client.get("/").assertError(404, "not-found", "/openapi.json");
    Reply method = client.send("PUT", "/jobs");
    method.assertError(405, "method-not-allowed");
    assertTrue(method.header("Allow").contains("POST"));
    for (String target : List.of(job + "/sites?class=%zz", job + "/sites?class=%ff", "/jobs/%zz")) {
      client.raw("GET " + target + " HTTP/1.1", "Host: localhost").assertError(400, "bad-request");
    }
    client.raw("BREW /jobs HTTP/1.1", "Host: localhost").assertError(405, "method-not-allowed");
    client
        .raw("GET /health HTTP/1.1", "Host: localhost", "X: " + "x".repeat(10_000))
        .assertError(431, "bad-request");
  }

  private static byte[] zeros(int length) throws IOException {
    return Fixtures.zip(Map.of("zeros", new byte[length]));
  }

  private static byte[] noise(int length) throws IOException {
    byte[] bytes = new byte[length];
    new Random(1).nextBytes(bytes);
    return Fixtures.zip(Map.of("noise", bytes));
  }

  private static byte[] empties(int count) throws IOException {
    Map<String, byte[]> entries = new HashMap<>();
    for (int i = 0; i < count; i++) {
      entries.put("entry" + i, new byte[0]);
    }
    return Fixtures.zip(entries);
  }

  private static byte[] nested(byte[] jar, int depth) throws IOException {
    return depth == 0 ? jar : Fixtures.zip(Map.of("in.jar", nested(jar, depth - 1)));
  }

  private static byte[] declaringOneByte(byte[] zip) {
    int directoryEntry = new String(zip, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
    int unpackedSizeField = 24;
    return ByteBuffer.wrap(zip)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(directoryEntry + unpackedSizeField, 1)
        .array();
  }
}
