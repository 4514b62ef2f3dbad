package dev.moat.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.moat.server.Client;
import dev.moat.server.Form;
import dev.moat.tests.Fixtures;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.objectweb.asm.Opcodes;

/** {@code moat serve} in a process of its own, against the other commands. */
class ServeTest {
  private static final int CLIENTS = 32;
  private static final String SECRET = "a-token-for-this-test";
  private static final String APP =
      """
      package a.b;
      public class App {
        static Object kept;
        static int run(Object given) {
          Library.keep(new Object());
          kept = given;
          int[] local = Library.make(); // a line of the source
          return new int[] {local[0]}[0];
        }
        static Object pass() { return new Object(); }
      }""";
  private static final String LIBRARY =
      """
      package a.b;
      class Library {
        static void keep(Object value) { App.kept = value; }
        static int[] make() { return new int[1]; }
      }""";

  @TempDir Path directory;
  private final List<Process> processes = new ArrayList<>();

  /** An upload, the same as a command line, and what the commands say of it. */
  private record Case(Form form, Invocation report, String className, String method, String text) {
    static Case of(Form form, String className, String method, Object... program) {
      String name = className + "#" + method;
      return new Case(
          form,
          run(program, "analyze", "--format", "json"),
          className,
          method,
          run(program, "explain", "--all-routes", "--method", name).out());
    }

    private static Invocation run(Object[] program, Object... command) {
      return Invocation.of(
          Stream.of(command, program, new Object[] {"--cache", Fixtures.SHARED_CACHE})
              .flatMap(Arrays::stream)
              .toArray());
    }
  }

  @AfterEach
  void endProcesses() throws InterruptedException {
    for (Process process : processes) {
      process.destroyForcibly().waitFor();
    }
  }

  @Test
  void manyClientsAtOnceGetTheAnswersOfTheCommandLine() throws Exception {
    Client client = serve(java("-Xmx512m"));
    List<Case> cases = cases();
    CyclicBarrier together = new CyclicBarrier(CLIENTS);
    List<Callable<String>> clients = new ArrayList<>();
    for (int i = 0; i < CLIENTS; i++) {
      Case expected = cases.get(i % cases.size());
      clients.add(
          () -> {
            together.await();
            String job = client.analyse(expected.form());
            compare(expected, client, job);
            return job;
          });
    }
    List<String> jobs = new ArrayList<>();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try {
      for (Future<String> job : threads.invokeAll(clients)) {
        jobs.add(job.get());
      }
    } finally {
      threads.shutdown();
    }
    compareFilters(cases.get(0).report().json(), client, jobs.get(0));
    assertTrue(client.get(jobs.get(1) + "/report.html").body().contains("app.jar"));

    for (String list : List.of("/sites", "/methods")) {
      // Even those of a class that two inputs disagree on.
      assertEquals(
          client.all(jobs.get(3) + list + "?limit=99").size(),
          client.all(jobs.get(3) + list + "/traces?limit=99").size());
    }

    // Of the equal uploads, only the first was analysed.
    long afresh =
        client.all("/jobs?state=done").stream()
            .filter(job -> job.at("/stats/methodsAnalyzed").asInt() > 0)
            .count();
    assertTrue(afresh > 0 && afresh <= cases.size(), afresh + " jobs were analysed");
    JsonNode cache = client.get("/health").json().get("cache");
    assertTrue(cache.get("records").asInt() > 0 && cache.get("bytes").asInt() > 0);
    assertTrue(cache.get("methodsReused").asInt() > 0 && cache.get("methodsAnalyzed").asInt() > 0);

    Invocation.of("serve", "--port", 0, "--cache", cache()).assertRefused("another service");
    processes.get(0).destroyForcibly().waitFor();
    Client afterKill = serve(java("-Xmx512m"));
    compare(cases.get(1), afterKill, jobs.get(1));
    assertEquals("", Files.readString(errors()));
  }

  private List<Case> cases() throws IOException {
    Path classes = Fixtures.compile(directory.resolve("classes"), APP, LIBRARY);
    byte[] app = Files.readAllBytes(classes.resolve("a/b/App.class"));
    byte[] library = Files.readAllBytes(classes.resolve("a/b/Library.class"));
    byte[] otherLibrary =
        Fixtures.assemble(
            "a/b/Library", "java/lang/Object", code -> code.visitInsn(Opcodes.RETURN));
    Path junit = junitWithoutWindows();
    Path appJar = jar("app.jar", Map.of("a/b/App.class", app, "c/Cut.class", new byte[9]));
    Path libraryJar = jar("library.jar", Map.of("a/b/Library.class", library));
    Path rival = jar("rival.jar", Map.of("a/b/Library.class", otherLibrary));
    Path sources = jar("src.jar", Map.of("a/b/App.java", APP.getBytes(StandardCharsets.UTF_8)));
    Form withLibrary = add(add(new Form(), "input", appJar), "classpath", libraryJar, rival);
    return List.of(
        Case.of(add(new Form(), "input", junit), "junit.framework.TestResult", "addError", junit),
        Case.of(
            add(withLibrary, "sources", sources).text("world", "closed"),
            "a.b.App",
            "run",
            appJar,
            "--classpath=" + libraryJar + File.pathSeparator + rival,
            "--world=closed"),
        Case.of(add(new Form(), "input", appJar), "a.b.App", "run", appJar),
        Case.of(
            add(new Form(), "input", rival, libraryJar, appJar),
            "a.b.App",
            "run",
            appJar,
            rival,
            libraryJar));
  }

  /** Its windows would pull all of Swing into the analysis. */
  private Path junitWithoutWindows() throws IOException {
    try (FileSystem whole = FileSystems.newFileSystem(Fixtures.corpus("junit-3.8.1"))) {
      Map<String, byte[]> entries = Fixtures.entries(whole.getPath("/"), "");
      entries.keySet().removeIf(name -> !name.matches("junit/(framework|runner)/.*"));
      return jar("junit.jar", entries);
    }
  }

  private static void compare(Case expected, Client client, String job) throws IOException {
    assertEquals(
        withoutStats(expected.report().out()),
        withoutStats(client.get(job + "/report.json").body()));
    JsonNode report = expected.report().json();
    for (String list : List.of("sites", "captures", "methods", "problems")) {
      assertEquals(
          report.get(list).valueStream().toList(), client.all(job + "/" + list + "?limit=100"));
    }
    for (String list : List.of("sites", "methods")) {
      String query = "?limit=1&class=" + expected.className() + "&method=" + expected.method();
      List<JsonNode> traced = client.all(job + "/" + list + "/traces" + query);
      int steps = 0;
      for (JsonNode record : traced) {
        for (JsonNode holder : record.findParents("traces")) {
          JsonNode traces = ((ObjectNode) holder).remove("traces");
          assertEquals(holder.get("routes").size(), traces.size());
          for (JsonNode step : traces.findParents("text")) {
            assertTrue(expected.text().contains(step.get("text").asText()), step.toString());
            steps++;
          }
        }
      }
      assertTrue(steps > 0);
      assertEquals(client.all(job + "/" + list + query), traced);
    }
  }

  private static void compareFilters(JsonNode report, Client client, String job)
      throws IOException {
    JsonNode sample = report.get("sites").get(report.get("sites").size() / 2);
    Map<String, Predicate<JsonNode>> filters = new HashMap<>();
    for (Map.Entry<String, JsonNode> field : sample.properties()) {
      if (!List.of("routes", "mutated", "locked").contains(field.getKey())) {
        filters.put(
            field.getKey() + "=" + Client.encode(field.getValue().asText()),
            site -> site.get(field.getKey()).equals(field.getValue()));
      }
    }
    filters.put("package=junit", site -> true);
    filters.put("package=junit.run", site -> false);
    filters.put(
        "package=junit.runner&route=return&route=throw",
        site ->
            site.get("class").asText().startsWith("junit.runner.")
                && site.get("routes").toString().matches(".*(return|throw).*"));
    for (Map.Entry<String, Predicate<JsonNode>> filter : filters.entrySet()) {
      assertEquals(
          report.get("sites").valueStream().filter(filter.getValue()).toList(),
          client.all(job + "/sites?" + filter.getKey()),
          filter.getKey());
    }
  }

  @Test
  void aJobThatFillsTheHeapFailsAlone() throws Exception {
    Client client = serve(java("-Xmx40m"), "--no-cache");
    String large = client.submit(add(new Form(), "input", Fixtures.corpus("h2-2.3.232")));
    Path classes = Fixtures.compile(directory.resolve("classes"), APP, LIBRARY);
    String small = client.submit(add(new Form(), "input", classes.resolve("a/b/App.class")));
    while (client.get(large + "?wait=1").json().get("finished").isNull()) {
      assertEquals("ok", client.get("/health").json().get("status").asText());
    }
    assertEquals("out-of-memory", client.await(large, "failed").at("/error/code").asText());
    assertEquals(3, client.await(small, "done").at("/counts/sites").asInt());
  }

  @Test
  void theTokenComesFromAFileOrElseTheEnvironment() throws Exception {
    Path file = Files.writeString(directory.resolve("token"), "\uFEFF\r\n " + SECRET + " \r\n");
    for (boolean fromFile : List.of(true, false)) {
      ProcessBuilder java = java("-Xmx256m");
      java.environment().put("MOAT_TOKEN", fromFile ? "not-the-token-that-counts" : SECRET);
      Client client = fromFile ? serve(java, "--token-file=" + file) : serve(java, "--max-queue=3");
      client.get("/health").assertError(401, "unauthorized");
      JsonNode health = client.with("Authorization", "Bearer " + SECRET).get("/health").json();
      assertEquals(fromFile ? 64 : 3, health.at("/limits/queue").asInt());
      Process process = processes.get(processes.size() - 1);
      process.destroy();
      process.waitFor();
    }
    assertEquals("", Files.readString(errors()));
  }

  @Test
  void badOptionsAreRefusedBeforeItListens() throws IOException {
    Path weak = Files.writeString(directory.resolve("weak"), "short\n");
    Path missing = directory.resolve("missing");
    refusal("--host=0.0.0.0").assertRefused("0.0.0.0", "needs a token");
    refusal("--token-file=" + weak).assertRefused(weak, "16");
    refusal("--token-file=" + missing).assertRefused(missing, "no such file");
    refusal("--classpath=" + missing).assertRefused(missing);
    refusal("--max-queue=0").assertRefused("--max-queue");
    refusal("--port=65536").assertRefused("--port");
    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      refusal("--port=" + taken.getLocalPort())
          .assertRefused("cannot listen", taken.getLocalPort());
    }
  }

  @Test
  void otherCommandsLoadNothingOfTheServer() throws Exception {
    ProcessBuilder java = java("-verbose:class");
    Path classes = Fixtures.compile(directory.resolve("classes"), APP, LIBRARY);
    java.command().addAll(List.of("analyze", classes.toString(), "--no-cache", "--format=json"));
    Process process = java.start();
    processes.add(process);
    String loaded = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertEquals(0, process.waitFor());
    assertTrue(loaded.contains("dev.moat.report.json.JsonReport "));
    for (String name :
        List.of("io.javalin.", "org.eclipse.jetty.", "kotlin.", "jackson.databind.")) {
      assertFalse(loaded.contains(name), name);
    }
  }

  private Invocation refusal(String option) {
    return option.startsWith("--port")
        ? Invocation.of("serve", "--cache", cache(), option)
        : Invocation.of("serve", "--cache", cache(), "--port=0", option);
  }

  private ProcessBuilder java(String option) {
    ProcessBuilder java =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                option,
                "-XX:+UseParallelGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName())
            .redirectError(ProcessBuilder.Redirect.appendTo(errors().toFile()));
    java.environment().remove("MOAT_TOKEN");
    return java;
  }

  private Client serve(ProcessBuilder java, String... options) throws IOException {
    java.command().addAll(List.of("serve", "--port=0", "--cache=" + cache()));
    java.command().addAll(List.of(options));
    Process process = java.start();
    processes.add(process);
    String line = process.inputReader(StandardCharsets.UTF_8).readLine();
    assertNotNull(line, Files.readString(errors()));
    assertTrue(line.matches("listening on http://127\\.0\\.0\\.1:\\d+"), line);
    return new Client(URI.create(line.substring("listening on ".length())));
  }

  /** Names each file by its whole path, as the command line does. */
  private static Form add(Form form, String field, Path... files) throws IOException {
    for (Path file : files) {
      form.file(field, file.toString(), Files.readAllBytes(file));
    }
    return form;
  }

  private Path jar(String name, Map<String, byte[]> entries) throws IOException {
    return Files.write(directory.resolve(name), Fixtures.zip(entries));
  }

  private static String withoutStats(String report) {
    return report.replaceFirst("(?m)^\"stats\":.*$", "");
  }

  private Path cache() {
    return directory.resolve("cache");
  }

  private Path errors() {
    return directory.resolve("errors");
  }
}
