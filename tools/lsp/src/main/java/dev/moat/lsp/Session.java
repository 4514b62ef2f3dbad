package dev.moat.lsp;

import dev.moat.lsp.Editor.Topic;
import dev.moat.lsp.notes.Buffer;
import dev.moat.lsp.notes.FileAnswers;
import dev.moat.lsp.project.Build;
import dev.moat.lsp.project.BuildWatcher;
import dev.moat.lsp.project.ProjectSettings;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import org.eclipse.lsp4j.MessageType;
import org.eclipse.lsp4j.jsonrpc.CompletableFutures;
import org.jspecify.annotations.Nullable;

/**
 * All that lives between {@code initialize} and {@code shutdown}. A request waits for the first
 * look at the classes, and after that takes the latest build that is open.
 */
final class Session implements BuildWatcher.Listener, AutoCloseable {
  private static final Duration POLL = Duration.ofSeconds(1);
  private static final Duration POLL_BESIDE_CLIENT = Duration.ofSeconds(5);
  private static final int REQUEST_THREADS = 4;

  private final Editor editor;
  private final Buffers buffers = new Buffers();
  private final Publisher publisher;
  private final BuildWatcher watcher;
  private final ExecutorService watching = Threads.pool("watch", 1);
  private final ExecutorService requests = Threads.pool("request", REQUEST_THREADS);
  private final CompletableFuture<Boolean> looked = new CompletableFuture<>();
  private volatile @Nullable Build build;

  Session(ProjectSettings settings, List<Path> folders, Editor editor) {
    this.editor = editor;
    this.publisher = new Publisher(settings, editor, buffers);
    this.watcher =
        new BuildWatcher(
            settings, folders, editor.watchesFiles() ? POLL_BESIDE_CLIENT : POLL, this);
  }

  Editor editor() {
    return editor;
  }

  void start() {
    editor.watchClassFiles();
    watching.execute(watcher);
  }

  void filesChanged() {
    watcher.cue();
  }

  void open(String uri, String text) {
    buffers.put(uri, text);
    publisher.resend(uri);
  }

  void setText(String uri, String text) {
    buffers.put(uri, text);
    publisher.update();
  }

  void forget(String uri) {
    buffers.remove(uri);
    publisher.update();
  }

  /** Answers about a file as it is at this call; empty if it is not open or nothing is built. */
  <T> CompletableFuture<T> ask(String uri, Function<Optional<FileAnswers>, T> question) {
    Optional<Buffer> buffer = buffers.get(uri);
    Map<Path, Buffer> all = buffers.snapshot();
    return CompletableFutures.computeAsync(
        requests,
        cancel -> {
          looked.join();
          Optional<Build> current = Optional.ofNullable(build);
          try {
            return question.apply(
                current.flatMap(open -> buffer.map(it -> new FileAnswers(open, it, all, cancel))));
          } catch (CancellationException e) {
            throw e;
          } catch (RuntimeException | VirtualMachineError e) {
            editor.tell(Topic.ANALYSIS, e);
            return question.apply(Optional.empty());
          }
        });
  }

  @Override
  public void opened(@Nullable Build next, List<String> warnings) {
    if (!watching.isShutdown()) {
      editor.tell(Topic.CLASSES, MessageType.Warning, warnings);
      turnTo(next);
    }
  }

  @Override
  public void failed(Throwable cause) {
    if (!watching.isShutdown()) {
      editor.tell(Topic.CLASSES, cause);
      turnTo(null);
    }
  }

  private void turnTo(@Nullable Build next) {
    if (next != null) {
      // The compiled texts must be read before the user saves over them.
      buffers.snapshot().values().forEach(buffer -> next.sources().compiled(buffer.file()));
    }
    Build previous = build;
    build = next;
    looked.complete(true);
    publisher.show(next);
    editor.refreshHints();
    if (previous != null) {
      previous.moat().close();
    }
  }

  /** Saves to the cache. Requests that are under way still get their answers. */
  @Override
  public void close() {
    watching.shutdownNow();
    publisher.close();
    requests.shutdown();
    looked.complete(true);
    Build last = build;
    if (last != null) {
      last.moat().close();
    }
  }
}
