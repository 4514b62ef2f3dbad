package dev.moat.server;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.moat.server.http.AccessToken;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.Opcodes;

/** Who is answered, and what a client's words can reach. All requests go to the test's own port. */
class GuardTest extends RigTest {
  private static final String SECRET = "Correct-Horse-Battery";

  @Test
  void theHostMustBeTheServicesOwn() throws IOException {
    Client client = rig.start();
    for (String host :
        List.of("localhost", "LOCALHOST:9", "127.0.0.1:80", "[::1]:7", "moat.test")) {
      assertEquals(200, client.raw("GET /health HTTP/1.1", "Host: " + host).status(), host);
    }
    for (String host :
        List.of("other.test", "localhost.other.test", "127.0.0.1.other.test", "192.0.2.1")) {
      for (String path : List.of("/health", "/nowhere")) {
        client
            .raw("GET " + path + " HTTP/1.1", "Host: " + host)
            .assertError(403, "forbidden", host, "--allow-host");
      }
    }
    client.raw("GET /health HTTP/1.0").assertError(403, "forbidden");
    client.raw("GET /health HTTP/1.1").assertError(400, "bad-request");
  }

  @Test
  void aPageOfAnotherOriginIsRefused() throws IOException {
    Client client = rig.start();
    for (String origin : List.of("http://other.test", "null", "http://127.0.0.1:1")) {
      Reply reply = client.with("Origin", origin).upload(Rig.form("A"));
      reply.assertError(403, "forbidden", origin);
      assertEquals("", reply.header("Access-Control-Allow-Origin"));
    }
    assertEquals(List.of(), client.all("/jobs?limit=9"));
    client.with("Origin", rig.service.uri().toString()).analyse(Rig.form("A"));
  }

  @Test
  void everyRouteNeedsTheToken() throws IOException {
    rig.token = new AccessToken("test", SECRET);
    Client stranger = rig.start();
    Client owner = stranger.with("Authorization", "Bearer " + SECRET);
    String job = owner.analyse(Rig.form("A"));
    for (Map.Entry<String, JsonNode> route : OpenApi.DOCUMENT.get("paths").properties()) {
      for (Map.Entry<String, JsonNode> method : route.getValue().properties()) {
        Reply reply =
            stranger.send(
                method.getKey().toUpperCase(Locale.ROOT),
                route.getKey().replace("/jobs/{id}", job));
        reply.assertError(401, "unauthorized");
        assertEquals("Bearer", reply.header("WWW-Authenticate"));
      }
    }
    for (String wrong : List.of(SECRET + "x", SECRET.toLowerCase(Locale.ROOT), "C", "")) {
      stranger.with("Authorization", "Bearer " + wrong).get(job).assertError(401, "unauthorized");
    }
    stranger.with("Authorization", "Basic " + SECRET).get(job).assertError(401, "unauthorized");
    owner.with("Origin", "http://other.test").get(job).assertError(403, "forbidden");
  }

  @Test
  void theLinkToAReportOpensThatReportAlone() throws IOException {
    rig.token = new AccessToken("test", SECRET);
    Client browser = rig.start();
    Client owner = browser.with("Authorization", "Bearer " + SECRET);
    String job = owner.analyse(Rig.form("A"));
    String other = owner.analyse(Rig.form("B"));
    String link = owner.get(job).json().get("html").asText();
    String query = link.substring(link.indexOf('?'));

    assertFalse(link.contains(SECRET));
    Reply page = browser.get(link);
    assertEquals(200, page.status());
    assertEquals("no-referrer", page.header("Referrer-Policy"));
    browser.get(link + "0").assertError(401, "unauthorized");
    for (String path : List.of(other + "/report.html", job + "/report.json", job, "/jobs")) {
      browser.get(path + query).assertError(401, "unauthorized");
    }
    browser
        .with("Authorization", "Bearer " + query.substring("?key=".length()))
        .get(job)
        .assertError(401, "unauthorized");
    assertEquals(200, rig.restart().get(link).status());
  }

  @Test
  void noNameThatAClientGivesIsAPath() throws IOException {
    Client client = rig.start();
    Path local = Files.write(directory.resolve("local.jar"), Rig.jar("Local"));
    byte[] jar =
        Fixtures.zip(
            Map.of(
                "Child.class",
                Fixtures.assemble("Child", "Local", code -> code.visitInsn(Opcodes.RETURN)),
                "../../../entry.jar",
                Fixtures.zip(Map.of("x", new byte[1])),
                "META-INF/MANIFEST.MF",
                Form.utf8("Class-Path: " + local.toUri() + " ../../../local.jar\n")));
    List<String> names =
        List.of(local.toString(), "../../../local.jar", "../../../new.jar", "jrt:/java.logging");
    for (String name : names) {
      JsonNode report = client.get(client.analyse(Form.input(name, jar)) + "/report.json").json();
      assertEquals(List.of("Child"), report.get("methods").findValuesAsText("class"));
      assertEquals(name, report.at("/problems/0/input").asText());
      assertTrue(report.at("/problems/0/message").asText().contains("Local"), report.toString());

      client.upload(new Form().text("input", name)).assertError(400, "bad-request", "no paths");
      client.upload(Rig.form("A").text("classpath", name)).assertError(400, "bad-request");
      client.upload(Form.input(name, new byte[0])).assertError(422, "bad-input", "empty");
    }
    client.upload(Rig.form("A").text("jdk", "/")).assertError(400, "bad-request", "'jdk'");
    client.get("/jobs/..%2Fformat/report.json").assertError(404, "not-found");

    assertEquals(
        List.of(local),
        Fixtures.filesBelow(directory).stream()
            .filter(file -> !file.startsWith(rig.data))
            .toList());
  }

  @Test
  void uploadedCodeNeverRuns() throws IOException {
    Path classes =
        Fixtures.compile(
            directory.resolve("classes"),
            """
            public class Eager {
              static final Object KEPT = new Object();
              static { System.setProperty("moat.test.ran", "yes"); }
              public static void main(String[] arguments) {}
            }""");
    Map<String, byte[]> entries = Fixtures.entries(classes, "");
    entries.put("META-INF/MANIFEST.MF", Form.utf8("Main-Class: Eager\nPremain-Class: Eager\n"));
    entries.put("META-INF/services/java.sql.Driver", Form.utf8("Eager\n"));
    Client client = rig.start();
    String job = client.analyse(Form.input("eager.jar", Fixtures.zip(entries)));

    assertEquals(1, client.all(job + "/sites/traces?method=%3Cclinit%3E").size());
    assertEquals(200, client.get(job + "/report.html").status());
    assertEquals(null, System.getProperty("moat.test.ran"));
  }

  @Test
  void hostileNamesStayText() throws IOException {
    String className = "<img src=x onerror=\"f('a&b')\">\u001b\u202e\n\u00e9";
    String fileName = "</title><script>f(\"\u00e9\")</script>.jar";
    byte[] jar =
        Fixtures.zip(Map.of(className + ".class", Rig.keeper(className), "Bad.class", new byte[3]));
    Client client = rig.start();
    String job = client.analyse(Form.input(fileName, jar));

    assertEquals(fileName, client.get(job).json().at("/files/0/name").asText());
    assertEquals(1, client.all(job + "/problems?input=" + Client.encode(fileName)).size());
    Reply traces = client.get(job + "/sites/traces?class=" + Client.encode(className));
    assertEquals(className, traces.json().at("/items/0/traces/0/steps/0/class").asText());
    Reply error = client.get(job + "/sites?scope=" + Client.encode(className));
    error.assertError(400, "bad-request", className);
    for (Reply reply : List.of(traces, error, client.get(job), client.get(job + "/report.json"))) {
      assertTrue(reply.body().matches("[ -~\n]*"), reply.body());
      assertEquals("nosniff", reply.header("X-Content-Type-Options"));
    }

    Reply page = client.get(job + "/report.html");
    assertTrue(page.header("Content-Security-Policy").startsWith("default-src 'none'"));
    for (String raw : List.of("<img src=x", "<script>f(", "\u001b", rig.data.toString())) {
      assertFalse(page.body().contains(raw), raw);
    }
  }
}
