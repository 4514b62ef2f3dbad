package dev.moat.lsp;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.check.Check;
import dev.moat.check.Violation;
import dev.moat.lsp.Editor.Topic;
import dev.moat.lsp.notes.BuildAdvice;
import dev.moat.lsp.notes.Diagnostics;
import dev.moat.lsp.project.Build;
import dev.moat.lsp.project.ProjectSettings;
import dev.moat.report.files.UserError;
import dev.moat.tasks.ProfileFile;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicBoolean;
import org.eclipse.lsp4j.Diagnostic;
import org.eclipse.lsp4j.MessageType;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the editor's diagnostics up to date. The check may need the whole program, so it has a
 * thread of its own, and until it is done the findings of the build before stay in view.
 */
final class Publisher implements AutoCloseable {
  private static final int TYPING_PAUSE_MILLIS = 150;

  private final ProjectSettings settings;
  private final Editor editor;
  private final Buffers buffers;
  private final ExecutorService checker = Threads.pool("check", 1);
  private final ExecutorService sender = Threads.pool("diagnostics", 1);
  private final AtomicBoolean due = new AtomicBoolean();
  private final Set<String> reopened = ConcurrentHashMap.newKeySet();
  private Future<?> checking = CompletableFuture.completedFuture(null);
  private volatile @Nullable Build build;
  private volatile @Nullable Findings findings;

  /** Only the sender's thread uses these. */
  private Map<String, List<Diagnostic>> sent = Map.of();

  private @Nullable BuildAdvice advice;

  private record Findings(Build build, List<Violation> violations) {}

  Publisher(ProjectSettings settings, Editor editor, Buffers buffers) {
    this.settings = settings;
    this.editor = editor;
    this.buffers = buffers;
  }

  /** Turns to a new build, or to none. */
  synchronized void show(@Nullable Build next) {
    build = next;
    checking.cancel(true);
    if (next == null) {
      findings = null;
    } else {
      checking = checker.submit(() -> check(next));
    }
    update();
  }

  /** An editor may have dropped a file's diagnostics when it closed the file. */
  void resend(String uri) {
    reopened.add(uri);
    update();
  }

  /** Sends what has changed, soon. */
  void update() {
    if (!due.getAndSet(true)) {
      sender.execute(this::send);
    }
  }

  @Override
  public synchronized void close() {
    build = null;
    checker.shutdownNow();
    sender.shutdownNow();
  }

  private void check(Build checked) {
    try {
      Check check = new Check(settings.rules(), settings.optimized());
      List<Violation> violations = check.run(checked.moat(), settings.baseline()).violations();
      List<String> homeless =
          violations.stream()
              .filter(
                  it -> checked.sources().sourceOf(it.position().method().className()).isEmpty())
              .map(Diagnostics::sentence)
              .toList();
      finish(checked, violations, () -> editor.tell(Topic.CHECK, MessageType.Warning, homeless));
    } catch (RuntimeException | VirtualMachineError e) {
      finish(checked, List.of(), () -> editor.tell(Topic.CHECK, e));
    }
  }

  @SuppressWarnings("ReferenceEquality") // Each build is opened once.
  private synchronized void finish(Build checked, List<Violation> violations, Runnable tell) {
    if (build == checked) {
      findings = new Findings(checked, violations);
      tell.run();
      update();
    }
  }

  private void send() {
    try {
      Thread.sleep(TYPING_PAUSE_MILLIS);
      due.set(false);
      Map<String, List<Diagnostic>> next = collect();
      // Clear first: two spellings of a URI may mean one file.
      sent.keySet().stream()
          .filter(uri -> !next.containsKey(uri))
          .forEach(uri -> editor.publish(uri, List.of()));
      next.forEach(
          (uri, diagnostics) -> {
            if (reopened.remove(uri) || !diagnostics.equals(sent.get(uri))) {
              editor.publish(uri, diagnostics);
            }
          });
      sent = next;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (RuntimeException | VirtualMachineError e) {
      if (!sender.isShutdown()) {
        editor.tell(Topic.ANALYSIS, e);
      }
    }
  }

  /** The profile is read again with each build, since a new recording may have replaced it. */
  @SuppressWarnings("ReferenceEquality") // Each build is opened once.
  private BuildAdvice adviceOn(Build current) {
    if (advice == null || advice.build() != current) {
      advice = new BuildAdvice(current, profile());
    }
    return advice;
  }

  private @Nullable AllocationProfile profile() {
    try {
      AllocationProfile profile =
          settings.profile() == null ? null : ProfileFile.read(settings.profile());
      editor.tell(Topic.PROFILE, MessageType.Error, List.of());
      return profile;
    } catch (UserError e) {
      editor.tell(Topic.PROFILE, e);
      return null;
    }
  }

  private Map<String, List<Diagnostic>> collect() {
    Diagnostics diagnostics = new Diagnostics(buffers.snapshot());
    Findings found = findings;
    if (found != null) {
      diagnostics.addFindings(found.build, found.violations);
    }
    Build current = build;
    if (current != null) {
      diagnostics.addArenas(current);
      diagnostics.addAdvice(adviceOn(current));
    }
    return diagnostics.byUri();
  }
}
