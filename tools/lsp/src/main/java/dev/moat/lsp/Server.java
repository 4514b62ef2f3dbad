package dev.moat.lsp;

import static dev.moat.lsp.Refusals.required;

import dev.moat.lsp.Editor.Topic;
import dev.moat.lsp.project.ProjectSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.eclipse.lsp4j.DidChangeConfigurationParams;
import org.eclipse.lsp4j.DidChangeWatchedFilesParams;
import org.eclipse.lsp4j.InitializeParams;
import org.eclipse.lsp4j.InitializeResult;
import org.eclipse.lsp4j.InitializedParams;
import org.eclipse.lsp4j.MessageType;
import org.eclipse.lsp4j.ServerCapabilities;
import org.eclipse.lsp4j.ServerInfo;
import org.eclipse.lsp4j.SetTraceParams;
import org.eclipse.lsp4j.TextDocumentSyncKind;
import org.eclipse.lsp4j.TextDocumentSyncOptions;
import org.eclipse.lsp4j.WorkspaceFolder;
import org.eclipse.lsp4j.jsonrpc.ResponseErrorException;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseError;
import org.eclipse.lsp4j.jsonrpc.messages.ResponseErrorCode;
import org.eclipse.lsp4j.services.LanguageClient;
import org.eclipse.lsp4j.services.LanguageClientAware;
import org.eclipse.lsp4j.services.LanguageServer;
import org.eclipse.lsp4j.services.TextDocumentService;
import org.eclipse.lsp4j.services.WorkspaceService;
import org.jspecify.annotations.Nullable;

/** The life cycle of the protocol. All its methods run on the thread that reads messages. */
final class Server implements LanguageServer, LanguageClientAware {
  private static final int EXIT_WITHOUT_SHUTDOWN = 1;

  private final ProjectSettings command;
  private final CompletableFuture<Integer> status = new CompletableFuture<>();
  private @Nullable LanguageClient client;
  private @Nullable Session session;
  private boolean shutDown;

  Server(ProjectSettings command) {
    this.command = command;
  }

  /** The exit status, once there is one. */
  CompletableFuture<Integer> status() {
    return status;
  }

  Optional<Session> session() {
    return Optional.ofNullable(session);
  }

  /** Refuses a request that comes before {@code initialize} or after {@code shutdown}. */
  <T extends @Nullable Object> CompletableFuture<T> inSession(
      Function<Session, CompletableFuture<T>> request) {
    if (session != null) {
      return request.apply(session);
    }
    return shutDown
        ? refuse(ResponseErrorCode.InvalidRequest, "the server has shut down")
        : refuse(ResponseErrorCode.ServerNotInitialized, "the server is not initialized");
  }

  @Override
  public void connect(LanguageClient remote) {
    client = remote;
  }

  @Override
  public CompletableFuture<InitializeResult> initialize(InitializeParams params) {
    if (client == null || session != null || shutDown) {
      return refuse(ResponseErrorCode.InvalidRequest, "initialize may be sent only once");
    }
    List<Path> folders = folders(required(params, "params"));
    InitializationOptions options =
        new InitializationOptions(
            params.getInitializationOptions(),
            folders.isEmpty() ? Path.of("").toAbsolutePath() : folders.get(0));
    ProjectSettings settings = options.over(command);
    List<String> errors = new ArrayList<>(options.errors());
    settings.sources().stream()
        .filter(root -> !Files.isDirectory(root))
        .forEach(root -> errors.add(root + ": not a directory of sources"));
    Editor editor = new Editor(client, params.getCapabilities());
    editor.tell(Topic.SETTINGS, MessageType.Error, errors);
    session = new Session(settings, folders, editor);
    return CompletableFuture.completedFuture(
        new InitializeResult(capabilities(), new ServerInfo("moat")));
  }

  @Override
  public void initialized(InitializedParams params) {
    session().ifPresent(Session::start);
  }

  @Override
  public CompletableFuture<@Nullable Object> shutdown() {
    return inSession(
        open -> {
          shutDown = true;
          endSession();
          return CompletableFuture.completedFuture(null);
        });
  }

  @Override
  public void exit() {
    try {
      endSession();
    } finally {
      status.complete(shutDown ? 0 : EXIT_WITHOUT_SHUTDOWN);
    }
  }

  @Override
  public void setTrace(SetTraceParams params) {
    // The server has no traces of its own to send.
  }

  @Override
  public TextDocumentService getTextDocumentService() {
    return new Documents(this);
  }

  @Override
  public WorkspaceService getWorkspaceService() {
    return new WorkspaceService() {
      @Override
      public void didChangeWatchedFiles(DidChangeWatchedFilesParams params) {
        session().ifPresent(Session::filesChanged);
      }

      @Override
      public void didChangeConfiguration(DidChangeConfigurationParams params) {
        // Settings are read once, at the start.
      }
    };
  }

  private void endSession() {
    Session ended = session;
    session = null;
    if (ended != null) {
      ended.close();
    }
  }

  @SuppressWarnings("deprecation") // A client without workspace folders sends only a root.
  private static List<Path> folders(InitializeParams params) {
    List<WorkspaceFolder> folders = params.getWorkspaceFolders();
    Stream<String> uris =
        folders == null || folders.isEmpty()
            ? Stream.ofNullable(params.getRootUri())
            : folders.stream()
                .map(folder -> required(folder, "a workspace folder").getUri())
                .map(uri -> required(uri, "the uri of a workspace folder"));
    return uris.flatMap(uri -> Buffers.path(uri).stream()).toList();
  }

  private static ServerCapabilities capabilities() {
    TextDocumentSyncOptions sync = new TextDocumentSyncOptions();
    sync.setOpenClose(true);
    sync.setChange(TextDocumentSyncKind.Full);
    sync.setSave(true);
    ServerCapabilities capabilities = new ServerCapabilities();
    capabilities.setTextDocumentSync(sync);
    capabilities.setInlayHintProvider(true);
    capabilities.setHoverProvider(true);
    return capabilities;
  }

  private static <T extends @Nullable Object> CompletableFuture<T> refuse(
      ResponseErrorCode code, String message) {
    return CompletableFuture.failedFuture(
        new ResponseErrorException(new ResponseError(code, message, null)));
  }
}
