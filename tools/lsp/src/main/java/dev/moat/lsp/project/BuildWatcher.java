package dev.moat.lsp.project;

import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.api.ProgramStructure;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Opens the program anew whenever its files have changed and come to rest.
 *
 * <p>It compares sizes and times, and takes a client's notification only as a cue to look. Events
 * get lost when a class directory is deleted and made again, and editors often ignore build output.
 */
public final class BuildWatcher implements Runnable {
  private static final Duration REST = Duration.ofMillis(300);

  /** Polling a large workspace takes no more than one part in this many of a core. */
  private static final int IDLE_FACTOR = 30;

  private final ProjectSettings settings;
  private final List<Path> folders;
  private final Duration interval;
  private final Listener listener;
  private final Semaphore cues = new Semaphore(0);
  private final Map<Path, Pairing.Memory> memories = new ConcurrentHashMap<>();
  private @Nullable Stamp opened;

  /** Hears of each attempt to open the program, on the watcher's thread. */
  public interface Listener {
    /** The build is null if there are no classes, as one of the warnings then says. */
    void opened(@Nullable Build build, List<String> warnings);

    void failed(Throwable cause);
  }

  public BuildWatcher(
      ProjectSettings settings, List<Path> folders, Duration interval, Listener listener) {
    this.settings = settings;
    this.folders = folders;
    this.interval = interval;
    this.listener = listener;
  }

  /** Makes it look now. */
  public void cue() {
    cues.release();
  }

  /** Watches until the thread is interrupted. */
  @Override
  public void run() {
    try {
      while (true) {
        long start = System.nanoTime();
        Stamp seen = look();
        long pause = Math.max(interval.toNanos(), (System.nanoTime() - start) * IDLE_FACTOR);
        if (!seen.equals(opened)) {
          openAtRest(seen);
        } else if (cues.tryAcquire(pause, TimeUnit.NANOSECONDS)) {
          cues.drainPermits();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private Stamp look() {
    return Stamp.take(settings, folders);
  }

  /** What was read while a compiler was still writing is dropped, errors included. */
  private void openAtRest(Stamp seen) throws InterruptedException {
    Thread.sleep(REST.toMillis());
    if (!look().equals(seen)) {
      return;
    }
    Runnable report;
    try {
      List<String> warnings = new ArrayList<>();
      Build build = open(seen, warnings);
      report = () -> listener.opened(build, warnings);
    } catch (RuntimeException | VirtualMachineError e) {
      report = () -> listener.failed(e);
    }
    if (look().equals(seen)) {
      opened = seen;
      try {
        report.run();
      } catch (RuntimeException | VirtualMachineError e) {
        // If this thread ended, no later build would be seen.
        listener.failed(e);
      }
    }
  }

  private @Nullable Build open(Stamp stamp, List<String> warnings) {
    stamp.missing().forEach(input -> warnings.add(input + ": no such file or directory"));
    MoatBuilder builder = settings.builder().get();
    stamp.inputs().forEach(builder::input);
    stamp.classPath().forEach(builder::classPathInAnyOrder);
    Moat moat = builder.open();
    ProgramStructure structure = moat.structure();
    if (structure.inputClasses().isEmpty() && structure.unreadableInputs().isEmpty()) {
      warnings.add(noClasses());
      return null;
    }
    warnings.addAll(moat.warnings());
    List<Path> roots = Stream.concat(folders.stream(), settings.sources().stream()).toList();
    Pairing sources = new Pairing(structure, stamp, roots, memories);
    if (!sources.hasDebugInformation() && structure.unreadableInputs().isEmpty()) {
      warnings.add("the classes do not name their source files; compile them with -g");
    }
    return new Build(moat, sources);
  }

  private String noClasses() {
    if (!settings.inputs().isEmpty()) {
      return "no classes in " + settings.inputs() + "; build the project";
    }
    return folders.isEmpty()
        ? "no classes: open a folder, or name the inputs"
        : "no classes in any target/classes or build/classes under "
            + folders
            + "; build the project, or name the inputs";
  }
}
