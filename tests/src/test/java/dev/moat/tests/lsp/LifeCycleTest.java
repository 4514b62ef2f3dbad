package dev.moat.tests.lsp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.moat.api.MoatCache;
import dev.moat.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** The protocol's rules for starting and ending, and the command as a real process. */
class LifeCycleTest {
  private static final String VIEW =
      """
      package a;
      public class B {
        static Object make()«→ fresh» { return «caller (return)»new Object(); }
      }
      """;

  @TempDir Path root;

  private static void assertRefused(ResponseErrorCode code, Executable request) {
    Throwable cause = assertThrows(ExecutionException.class, request).getCause();
    ResponseError error = ((ResponseErrorException) cause).getResponseError();
    assertEquals(code.getValue(), error.getCode(), error.toString());
    assertNull(error.getData());
  }

  private Process moat(String option, String... arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                option,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
    command.addAll(List.of(arguments));
    return new ProcessBuilder(command).redirectError(root.resolve("err").toFile()).start();
  }

  @Test
  void requestsAreRefusedBeforeInitializeAndAfterShutdown() throws Exception {
    Path file = root.resolve("B.java");
    try (Client client = Client.connect()) {
      assertRefused(ResponseErrorCode.ServerNotInitialized, () -> client.hints(file, 0, 1));
      client.initialize(root, "null", true);
      assertRefused(ResponseErrorCode.InvalidRequest, () -> client.initialize(root, "{}", true));
      assertEquals(List.of(), client.hints(file, 0, 1));
      Client.get(client.server.shutdown());
      assertRefused(ResponseErrorCode.InvalidRequest, () -> client.hints(file, 0, 1));
      client.server.exit();
      assertEquals(0, Client.get(client.status));
    }
  }

  @Test
  void malformedRequestsAreRefusedPlainly() throws Exception {
    try (Client client = Client.connect()) {
      for (String params : List.of("null", "{workspaceFolders: [{}]}", "{workspaceFolders: 1}")) {
        assertRefused(ResponseErrorCode.InvalidParams, () -> client.request("initialize", params));
      }
      client.initialize(root, "{}", true);
      for (String method : List.of("textDocument/hover", "textDocument/inlayHint")) {
        for (String params :
            List.of(
                "null",
                "{}",
                "[]",
                "{textDocument: 1}",
                "{textDocument: {}, position: {}, range: {start: {}, end: {}}}",
                "{textDocument: {uri: u}}",
                "{textDocument: {uri: u}, range: {start: {}}}",
                "{textDocument: {uri: u}, position: {line: x}, range: {start: {line: x}}}")) {
          assertRefused(ResponseErrorCode.InvalidParams, () -> client.request(method, params));
        }
      }
      assertRefused(
          ResponseErrorCode.MethodNotFound, () -> client.request("textDocument/definition", "{}"));
      assertEquals(List.of(), client.hints(root.resolve("B.java"), 0, 1));
    }
  }

  @Test
  void anEndWithoutShutdownHasStatusOne() throws Exception {
    try (Client client = Client.start(root, "{}")) {
      client.server.exit();
      assertEquals(1, Client.get(client.status));
    }
    Client gone = Client.start(root, "{}");
    gone.close();
    assertEquals(1, Client.get(gone.status));
  }

  @Test
  void theCommandServesOnStandardStreamsAndFillsTheCache() throws Exception {
    Project project = new Project(root);
    Path file = project.build(VIEW);
    Path classes = Files.move(project.classes(), root.resolve("out"));
    Path rules = project.write("hot.rules", "no-allocation a.B#make");
    Path cache = root.resolve("cache");
    Process process =
        moat("-ea", "lsp", classes.toString(), "--rules=" + rules, "--cache=" + cache, "--stdio");
    try (Client client =
        new Client(process.getInputStream(), process.getOutputStream(), process::waitFor)) {
      client.initialize(root, "{}", true).open(file);
      assertEquals(VIEW, client.view(file));
      client.awaitDiagnostics(file, "no-allocation@3");
      Client.get(client.server.shutdown());
      client.server.exit();
      assertEquals(0, Client.get(client.status));
    } finally {
      process.destroyForcibly();
    }
    assertFalse(Files.readString(root.resolve("err")).contains("\tat "));
    assertTrue(MoatCache.usage(cache).records() > 0);
  }

  @Test
  void otherCommandsLoadNoClassOfTheProtocol() throws Exception {
    Process process = moat("-verbose:class", "cache", "stats", "--cache=" + root.resolve("cache"));
    List<String> loaded = process.inputReader().lines().toList();
    assertEquals(0, process.waitFor());
    assertTrue(loaded.stream().anyMatch(line -> line.contains("cli.CacheCommand ")));
    assertEquals(List.of(), loaded.stream().filter(line -> line.contains("lsp4j")).toList());
  }
}
