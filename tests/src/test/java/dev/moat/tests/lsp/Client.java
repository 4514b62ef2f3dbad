package dev.moat.tests.lsp;

import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonParser;
import dev.moat.api.Moat;
import dev.moat.lsp.LspConnection;
import dev.moat.lsp.project.ProjectSettings;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.eclipse.lsp4j.ClientCapabilities;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DidChangeTextDocumentParams;
import org.eclipse.lsp4j.DidChangeWatchedFilesCapabilities;
import org.eclipse.lsp4j.DidChangeWatchedFilesParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.FileChangeType;
import org.eclipse.lsp4j.FileEvent;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.HoverCapabilities;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.InitializedParams;
import org.eclipse.lsp4j.InlayHint;
import org.eclipse.lsp4j.InlayHintParams;
import org.eclipse.lsp4j.InlayHintWorkspaceCapabilities;
import org.eclipse.lsp4j.MarkupKind;
import org.eclipse.lsp4j.MessageActionItem;
import org.eclipse.lsp4j.MessageParams;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.RegistrationParams;
import org.eclipse.lsp4j.ShowMessageRequestParams;
import org.eclipse.lsp4j.TextDocumentClientCapabilities;
import org.eclipse.lsp4j.TextDocumentContentChangeEvent;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentItem;
import org.eclipse.lsp4j.VersionedTextDocumentIdentifier;
import org.eclipse.lsp4j.WorkspaceClientCapabilities;
import org.eclipse.lsp4j.WorkspaceFolder;
import org.eclipse.lsp4j.jsonrpc.Endpoint;
import org.eclipse.lsp4j.jsonrpc.Launcher;
import org.eclipse.lsp4j.launch.LSPLauncher;
import org.eclipse.lsp4j.services.LanguageClient;
import org.eclipse.lsp4j.services.LanguageServer;

/** An editor, joined to a server by nothing but two streams. */
final class Client implements LanguageClient, AutoCloseable {
  /** Only a test that fails waits this long. */
  private static final int PATIENCE_SECONDS = 120;

  final LanguageServer server;
  final List<String> messages = new CopyOnWriteArrayList<>();
  final List<String> registered = new CopyOnWriteArrayList<>();
  final AtomicInteger refreshes = new AtomicInteger();
  final Future<Integer> status;

  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final OutputStream toServer;
  private final Endpoint remote;
  private final Map<String, List<Diagnostic>> diagnostics = new ConcurrentHashMap<>();
  private final Map<Path, String> texts = new ConcurrentHashMap<>();
  private int version;

  Client(InputStream fromServer, OutputStream toServer, Callable<Integer> run) {
    this.toServer = toServer;
    this.status = threads.submit(run);
    Launcher<LanguageServer> launcher =
        LSPLauncher.createClientLauncher(this, fromServer, toServer, threads, each -> each);
    Future<Void> unused = launcher.startListening();
    this.server = launcher.getRemoteProxy();
    this.remote = launcher.getRemoteEndpoint();
  }

  /** Sends a request with any parameters, right or wrong. */
  Object request(String method, String params) throws Exception {
    return get(remote.request(method, JsonParser.parseString(params)));
  }

  /** Connects to a server in this process that has no settings yet. */
  static Client connect() {
    Pipe up = new Pipe();
    Pipe down = new Pipe();
    ProjectSettings none =
        new ProjectSettings(
            () -> Moat.builder().noCache(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            List.of(),
            null,
            false,
            null);
    return new Client(
        down.source(),
        up,
        () -> {
          try (down) {
            return LspConnection.serve(none, up.source(), down);
          }
        });
  }

  /** A client with every capability. Gson takes the options with or without quotes. */
  static Client start(Path root, String options) throws Exception {
    return connect().initialize(root, options, true);
  }

  Client initialize(Path root, String options, boolean capable) throws Exception {
    InitializeParams params = new InitializeParams();
    params.setWorkspaceFolders(List.of(new WorkspaceFolder(uri(root), "root")));
    params.setInitializationOptions(JsonParser.parseString(options));
    params.setCapabilities(capable ? capabilities() : new ClientCapabilities());
    assertTrue(get(server.initialize(params)).getCapabilities().getInlayHintProvider().getLeft());
    server.initialized(new InitializedParams());
    return this;
  }

  static String uri(Path file) {
    return file.toUri().toASCIIString();
  }

  static <T> T get(Future<T> answer) throws Exception {
    return answer.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
  }

  /** Asks until an answer is as wanted. */
  static <T> T await(Callable<T> question, Predicate<T> wanted) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    T answer = question.call();
    while (!wanted.test(answer)) {
      assertTrue(System.nanoTime() < deadline, "still " + answer);
      Thread.sleep(20);
      answer = question.call();
    }
    return answer;
  }

  void open(Path file) throws IOException {
    String text = Files.readString(file);
    texts.put(file, text);
    // Like an editor that keeps diagnostics with its buffers.
    diagnostics.remove(uri(file));
    server
        .getTextDocumentService()
        .didOpen(new DidOpenTextDocumentParams(new TextDocumentItem(uri(file), "", 0, text)));
  }

  void type(Path file, String text) {
    texts.put(file, text);
    server
        .getTextDocumentService()
        .didChange(
            new DidChangeTextDocumentParams(
                new VersionedTextDocumentIdentifier(uri(file), ++version),
                List.of(new TextDocumentContentChangeEvent(text))));
  }

  void notifyChange(Path file) {
    server
        .getWorkspaceService()
        .didChangeWatchedFiles(
            new DidChangeWatchedFilesParams(
                List.of(new FileEvent(uri(file), FileChangeType.Changed))));
  }

  List<InlayHint> hints(Path file, int firstLine, int lastLine) throws Exception {
    Range range = new Range(new Position(firstLine, 0), new Position(lastLine, Integer.MAX_VALUE));
    return get(
        server
            .getTextDocumentService()
            .inlayHint(new InlayHintParams(new TextDocumentIdentifier(uri(file)), range)));
  }

  /** The buffer as the user sees it, with each hint in its place between guillemets. */
  String view(Path file) throws Exception {
    List<String> lines = new ArrayList<>(texts.get(file).lines().toList());
    List<InlayHint> hints = hints(file, 0, lines.size());
    for (int i = hints.size() - 1; i >= 0; i--) {
      Position at = hints.get(i).getPosition();
      lines.set(
          at.getLine(),
          new StringBuilder(lines.get(at.getLine()))
              .insert(at.getCharacter(), "«" + hints.get(i).getLabel().getLeft() + "»")
              .toString());
    }
    return String.join("\n", lines) + "\n";
  }

  /** The hover on the first occurrence of a text; empty if there is none. */
  String hover(Path file, String on) throws Exception {
    String before = texts.get(file).substring(0, texts.get(file).indexOf(on));
    Position at =
        new Position(
            (int) before.chars().filter(c -> c == '\n').count(),
            before.length() - before.lastIndexOf('\n') - 1);
    Hover hover =
        get(
            server
                .getTextDocumentService()
                .hover(new HoverParams(new TextDocumentIdentifier(uri(file)), at)));
    return hover == null ? "" : hover.getContents().getRight().getValue();
  }

  /**
   * Waits for a file's diagnostics to be, in order, such as {@code arena@4}; lines count from 1.
   */
  List<Diagnostic> awaitDiagnostics(Path file, String... expected) throws Exception {
    return await(
        () -> diagnostics.getOrDefault(uri(file), List.of()),
        found ->
            found.stream()
                .map(it -> it.getCode().getLeft() + "@" + (it.getRange().getStart().getLine() + 1))
                .toList()
                .equals(List.of(expected)));
  }

  void awaitMessage(String part) throws Exception {
    await(messages::toString, all -> all.contains(part));
  }

  @Override
  public void publishDiagnostics(PublishDiagnosticsParams params) {
    diagnostics.put(params.getUri(), params.getDiagnostics());
  }

  @Override
  public void showMessage(MessageParams params) {
    messages.add(params.getType() + " " + params.getMessage());
  }

  @Override
  public CompletableFuture<Void> registerCapability(RegistrationParams params) {
    params.getRegistrations().forEach(registration -> registered.add(registration.getMethod()));
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletableFuture<Void> refreshInlayHints() {
    refreshes.incrementAndGet();
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public CompletableFuture<MessageActionItem> showMessageRequest(ShowMessageRequestParams params) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void logMessage(MessageParams params) {}

  @Override
  public void telemetryEvent(Object event) {}

  @Override
  public void close() throws IOException {
    toServer.close();
    threads.shutdown();
  }

  private static ClientCapabilities capabilities() {
    WorkspaceClientCapabilities workspace = new WorkspaceClientCapabilities();
    workspace.setDidChangeWatchedFiles(new DidChangeWatchedFilesCapabilities(true));
    workspace.setInlayHint(new InlayHintWorkspaceCapabilities(true));
    TextDocumentClientCapabilities document = new TextDocumentClientCapabilities();
    document.setHover(new HoverCapabilities(List.of(MarkupKind.MARKDOWN), false));
    return new ClientCapabilities(workspace, document, null);
  }
}
