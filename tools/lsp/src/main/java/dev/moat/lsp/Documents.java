package dev.moat.lsp;

import static dev.moat.lsp.Refusals.required;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.eclipse.lsp4j.DidChangeTextDocumentParams;
import org.eclipse.lsp4j.DidCloseTextDocumentParams;
import org.eclipse.lsp4j.DidOpenTextDocumentParams;
import org.eclipse.lsp4j.DidSaveTextDocumentParams;
import org.eclipse.lsp4j.Hover;
import org.eclipse.lsp4j.HoverParams;
import org.eclipse.lsp4j.InlayHint;
import org.eclipse.lsp4j.InlayHintParams;
import org.eclipse.lsp4j.Position;
import org.eclipse.lsp4j.Range;
import org.eclipse.lsp4j.TextDocumentIdentifier;
import org.eclipse.lsp4j.TextDocumentItem;
import org.eclipse.lsp4j.services.TextDocumentService;
import org.jspecify.annotations.Nullable;

/** Hands the messages about files to the session. Without one, notifications are dropped. */
record Documents(Server server) implements TextDocumentService {

  @Override
  public void didOpen(DidOpenTextDocumentParams params) {
    TextDocumentItem document = params.getTextDocument();
    server.session().ifPresent(session -> session.open(document.getUri(), document.getText()));
  }

  /** The server asks for whole texts. */
  @Override
  public void didChange(DidChangeTextDocumentParams params) {
    params
        .getContentChanges()
        .forEach(change -> setText(params.getTextDocument().getUri(), change.getText()));
  }

  @Override
  public void didClose(DidCloseTextDocumentParams params) {
    server.session().ifPresent(session -> session.forget(params.getTextDocument().getUri()));
  }

  @Override
  public void didSave(DidSaveTextDocumentParams params) {
    server.session().ifPresent(Session::filesChanged);
  }

  @Override
  public CompletableFuture<List<InlayHint>> inlayHint(InlayHintParams params) {
    return server.inSession(
        session -> {
          String uri = uri(required(params, "params").getTextDocument());
          Range range = required(params.getRange(), "range");
          required(range.getStart(), "range.start");
          required(range.getEnd(), "range.end");
          return session.ask(uri, answers -> answers.map(it -> it.hints(range)).orElse(List.of()));
        });
  }

  @Override
  public CompletableFuture<@Nullable Hover> hover(HoverParams params) {
    return server.inSession(
        session -> {
          String uri = uri(required(params, "params").getTextDocument());
          Position at = required(params.getPosition(), "position");
          boolean markdown = session.editor().rendersMarkdown();
          return session.ask(
              uri, answers -> answers.flatMap(it -> it.hover(at, markdown)).orElse(null));
        });
  }

  private static String uri(@Nullable TextDocumentIdentifier document) {
    return required(required(document, "textDocument").getUri(), "textDocument.uri");
  }

  private void setText(String uri, String text) {
    server.session().ifPresent(session -> session.setText(uri, text));
  }
}
