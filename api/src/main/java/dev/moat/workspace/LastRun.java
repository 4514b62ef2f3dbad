package dev.moat.workspace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.moat.cache.EntryCache;
import dev.moat.program.Sources;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.Input;
import dev.moat.program.memo.Snapshot;
import java.io.File;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * Finds the {@link Snapshot} that a run starts from, and saves the next. A project is known by the
 * paths of its inputs. A new one starts from the last that had the same class path. Any choice
 * would be right, since a snapshot is held against the classes; a good one spares more.
 */
final class LastRun {
  private final EntryCache cache;
  private final Snapshot snapshot;
  private final String project;
  private final String lastOnClassPath;
  private CompletableFuture<Void> saving = CompletableFuture.completedFuture(null);

  LastRun(EntryCache cache, Snapshot snapshot, Settings settings, Sources sources) {
    this.cache = cache;
    this.snapshot = snapshot;
    // A module of the JDK shares nothing with an application, and its snapshot is large.
    Digest options =
        settings
            .describe()
            .string(sources.jdk().identity())
            .flag(sources.inputs().stream().anyMatch(Input::replacesJdk))
            .toDigest();
    // No class has a semicolon at the start of its name.
    this.project = ";project " + paths(options, sources.inputs());
    this.lastOnClassPath = ";class path " + paths(options, sources.classPath());
  }

  private static Digest paths(Digest options, List<Input> inputs) {
    List<String> paths =
        inputs.stream()
            .flatMap(input -> input.classes().stream().limit(1))
            .map(entry -> new File(entry.input()).getAbsolutePath())
            .sorted()
            .toList();
    Encoder out = new Encoder().digest(options);
    return out.list(paths, out::string).toDigest();
  }

  /** See {@link Snapshot#restore}. */
  void restore(Runnable settingUp) {
    byte[] own = cache.whole(project);
    byte[] sibling = own == null ? cache.whole(lastOnClassPath) : null;
    byte[] saved = sibling == null ? own : cache.whole(new String(sibling, UTF_8));
    if (saved != null) {
      snapshot.restore(saved, own != null, settingUp);
    }
  }

  boolean wasReused() {
    return snapshot.wasReused();
  }

  /** The caller is about to write a report out on one thread, so another core is free. */
  synchronized void saveInBackground() {
    Runnable save =
        () -> {
          handOver();
          cache.save();
        };
    saving = saving.thenRunAsync(save, task -> new Thread(task, "moat-cache").start());
  }

  /** Leaves the cache with all that is new, for it to save. */
  synchronized void finish() {
    saving.join();
    handOver();
  }

  private void handOver() {
    byte[] saved = cache.isSaving() ? snapshot.save() : null;
    if (saved != null) {
      cache.replace(project, saved);
      cache.replace(lastOnClassPath, project.getBytes(UTF_8));
    }
  }
}
