package dev.moat.lsp;

import dev.moat.api.MoatException;
import dev.moat.report.Printable;
import dev.moat.report.files.UserError;
import java.nio.file.InvalidPathException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.eclipse.lsp4j.ClientCapabilities;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.DidChangeWatchedFilesCapabilities;
import org.eclipse.lsp4j.DidChangeWatchedFilesRegistrationOptions;
import org.eclipse.lsp4j.FileSystemWatcher;
import org.eclipse.lsp4j.HoverCapabilities;
import org.eclipse.lsp4j.InlayHintWorkspaceCapabilities;
import org.eclipse.lsp4j.MarkupKind;
import org.eclipse.lsp4j.MessageParams;
import org.eclipse.lsp4j.MessageType;
import org.eclipse.lsp4j.PublishDiagnosticsParams;
import org.eclipse.lsp4j.Registration;
import org.eclipse.lsp4j.RegistrationParams;
import org.eclipse.lsp4j.TextDocumentClientCapabilities;
import org.eclipse.lsp4j.WorkspaceClientCapabilities;
import org.eclipse.lsp4j.jsonrpc.messages.Either;
import org.eclipse.lsp4j.services.LanguageClient;
import org.jspecify.annotations.Nullable;

/** The client, which is sent only what it has said that it understands. */
final class Editor {
  private static final int MAX_MESSAGES = 3;

  private final LanguageClient client;
  private final Optional<ClientCapabilities> capabilities;
  private final Map<Topic, List<String>> shown = new EnumMap<>(Topic.class);

  /** A message is shown again only after its topic has been without it. */
  enum Topic {
    SETTINGS,
    CLASSES,
    CHECK,
    PROFILE,
    ANALYSIS
  }

  Editor(LanguageClient client, @Nullable ClientCapabilities capabilities) {
    this.client = client;
    this.capabilities = Optional.ofNullable(capabilities);
  }

  boolean rendersMarkdown() {
    return capabilities
        .map(ClientCapabilities::getTextDocument)
        .map(TextDocumentClientCapabilities::getHover)
        .map(HoverCapabilities::getContentFormat)
        .orElse(List.of())
        .contains(MarkupKind.MARKDOWN);
  }

  boolean watchesFiles() {
    return capabilities
        .map(ClientCapabilities::getWorkspace)
        .map(WorkspaceClientCapabilities::getDidChangeWatchedFiles)
        .map(DidChangeWatchedFilesCapabilities::getDynamicRegistration)
        .orElse(false);
  }

  void watchClassFiles() {
    if (watchesFiles()) {
      FileSystemWatcher classes = new FileSystemWatcher(Either.forLeft("**/*.{class,jar}"));
      Registration registration =
          new Registration(
              "moat-classes",
              "workspace/didChangeWatchedFiles",
              new DidChangeWatchedFilesRegistrationOptions(List.of(classes)));
      // Polling goes on whatever the client answers.
      CompletableFuture<Void> unused =
          client.registerCapability(new RegistrationParams(List.of(registration)));
    }
  }

  void refreshHints() {
    if (capabilities
        .map(ClientCapabilities::getWorkspace)
        .map(WorkspaceClientCapabilities::getInlayHint)
        .map(InlayHintWorkspaceCapabilities::getRefreshSupport)
        .orElse(false)) {
      CompletableFuture<Void> unused = client.refreshInlayHints();
    }
  }

  void publish(String uri, List<Diagnostic> diagnostics) {
    client.publishDiagnostics(new PublishDiagnosticsParams(uri, diagnostics));
  }

  /** Replaces the messages of a topic. The first few are shown, and the rest go to the log. */
  synchronized void tell(Topic topic, MessageType type, List<String> messages) {
    List<String> before = shown.getOrDefault(topic, List.of());
    List<String> news = messages.stream().distinct().filter(it -> !before.contains(it)).toList();
    shown.put(topic, messages);
    news.stream().limit(MAX_MESSAGES).forEach(text -> client.showMessage(message(type, text)));
    news.stream().skip(MAX_MESSAGES).forEach(text -> client.logMessage(message(type, text)));
    if (news.size() > MAX_MESSAGES) {
      client.showMessage(message(type, (news.size() - MAX_MESSAGES) + " more in the server's log"));
    }
  }

  void tell(Topic topic, Throwable failure) {
    String text;
    if (failure instanceof MoatException
        || failure instanceof UserError
        || failure instanceof InvalidPathException) {
      text = String.valueOf(failure.getMessage());
    } else if (failure instanceof OutOfMemoryError) {
      text = "out of memory; give the JVM more, for example with JAVA_OPTS=-Xmx4g";
    } else {
      text = "a fault in Moat: " + failure;
      System.getLogger(Editor.class.getName()).log(System.Logger.Level.ERROR, "a fault", failure);
    }
    tell(topic, MessageType.Error, List.of(text));
  }

  /** VS Code makes links of Markdown's brackets even in a message. */
  private static MessageParams message(MessageType type, String text) {
    return new MessageParams(type, "moat: " + Printable.of(text).replace("](", "] ("));
  }
}
