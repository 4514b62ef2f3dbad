package dev.moat.verifier;

import dev.moat.verifier.format.BadFileException;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.ReportClaims;
import dev.moat.verifier.heap.Heap;
import dev.moat.verifier.heap.Internals;
import dev.moat.verifier.hook.Hooks;
import dev.moat.verifier.probe.Probes;
import dev.moat.verifier.watch.Ledger;
import dev.moat.verifier.watch.Rehearsal;
import dev.moat.verifier.watch.Schedule;
import dev.moat.verifier.watch.ThreadState;
import dev.moat.verifier.watch.Watcher;
import dev.moat.verifier.weave.Weaver;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.instrument.Instrumentation;
import java.lang.instrument.UnmodifiableClassException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.AccessController;
import java.security.PrivilegedAction;
import org.jspecify.annotations.Nullable;

/** The agent's work in one JVM, from reading the report to writing the profile. */
public final class Verification {
  private static final int CONTRADICTED = 1;
  private static final int BAD_USAGE = 2;
  private static final long MILLION = 1_000_000;

  /** Not {@code System.err}, which a program may replace, or read. */
  private static final PrintStream ERR =
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);

  private final Probes probes;
  private final @Nullable Path file;
  private final Ledger ledger = new Ledger(this::contradicted);
  private boolean finished;

  private Verification(Probes probes, @Nullable Path file) {
    this.probes = probes;
    this.file = file;
  }

  /** Called by {@link Agent}, in the agent's own loader. */
  public static void start(String text, Instrumentation instrumentation)
      throws IOException, UnmodifiableClassException {
    AgentOptions options;
    Probes probes;
    try {
      options = AgentOptions.parse(text);
      probes = new Probes(ReportClaims.read(options.report()));
    } catch (IllegalArgumentException | BadFileException e) {
      warn(String.valueOf(e.getMessage()));
      Internals.halt(BAD_USAGE);
      return;
    }
    new Verification(probes, options.profile()).watch(options.effort(), instrumentation);
  }

  private void watch(Effort effort, Instrumentation instrumentation)
      throws IOException, UnmodifiableClassException {
    Heap heap = new Heap(instrumentation);
    Schedule schedule = new Schedule(effort.samples(), effort.isThorough(), effort.everySite());
    Rehearsal.run(heap);
    Hooks.install(new Watcher(probes, schedule, heap, ledger, effort.walk() * MILLION));
    Weaver.install(probes, instrumentation);
    Internals.afterShutdownHooks(this::finish);
  }

  /** Saves the profile so far, since a program that halts or is killed never gets to the end. */
  private synchronized void contradicted(Profile.Finding finding) {
    if (!finished) {
      warn("contradiction: " + finding);
      if (file != null) {
        save(ledger.profile(probes), file);
      }
    }
  }

  private synchronized void finish() {
    ThreadState.current().enter();
    finished = true;
    Profile profile = ledger.profile(probes);
    if (profile.isEmpty()) {
      warn("no watched code of the inputs ran");
    }
    boolean saved = file == null || save(profile, file);
    if (!profile.contradictions().isEmpty()) {
      Internals.halt(CONTRADICTED);
    } else if (!saved) {
      Internals.halt(BAD_USAGE);
    }
  }

  /** Acts with the agent's own permissions, whatever a security manager grants the program. */
  @SuppressWarnings("removal")
  private boolean save(Profile profile, Path target) {
    PrivilegedAction<Boolean> writing = () -> write(profile, target);
    return AccessController.doPrivileged(writing);
  }

  private boolean write(Profile profile, Path target) {
    try {
      // A pipe would get one profile after another.
      if (finished || Files.isRegularFile(target) || !Files.exists(target)) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        profile.write(bytes);
        try (OutputStream out = Files.newOutputStream(target)) {
          bytes.writeTo(out);
        }
      }
      return true;
    } catch (IOException | RuntimeException e) {
      if (finished) {
        warn(target + ": cannot be written: " + e.getClass().getSimpleName());
      }
      return false;
    }
  }

  /** Names from a jar must not act on a terminal. */
  private static void warn(String message) {
    ERR.println("moat: " + message.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?"));
  }
}
