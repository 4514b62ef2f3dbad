package dev.moat.verifier;

import dev.moat.verifier.format.BadFileException;
import dev.moat.verifier.format.Profile;
import dev.moat.verifier.format.Verdicts;
import dev.moat.verifier.heap.Heap;
import dev.moat.verifier.hook.Hooks;
import dev.moat.verifier.probe.Probes;
import dev.moat.verifier.watch.Ledger;
import dev.moat.verifier.watch.Rehearsal;
import dev.moat.verifier.watch.Schedule;
import dev.moat.verifier.watch.ThreadState;
import dev.moat.verifier.watch.Watcher;
import dev.moat.verifier.weave.Weaver;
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
import org.jspecify.annotations.Nullable;

/** The agent's work in one JVM, from reading the report to writing the profile. */
public final class Verification {
  private static final int CONTRADICTED = 1;
  private static final int BAD_USAGE = 2;
  private static final long MILLION = 1_000_000;

  /** Not {@code System.err}, which a program may replace, or read. */
  private static final PrintStream ERR =
      new PrintStream(new FileOutputStream(FileDescriptor.err), true, StandardCharsets.UTF_8);

  private Verification() {}

  /** Called by {@link Agent}, in the agent's own loader. */
  public static void start(String text, Instrumentation instrumentation)
      throws UnmodifiableClassException {
    AgentOptions options;
    Probes probes;
    try {
      options = AgentOptions.parse(text);
      probes = new Probes(Verdicts.read(options.report()));
    } catch (IllegalArgumentException | BadFileException e) {
      warn(String.valueOf(e.getMessage()));
      Runtime.getRuntime().halt(BAD_USAGE);
      return;
    }
    Effort effort = options.effort();
    Heap heap = new Heap(instrumentation);
    Ledger ledger = new Ledger(finding -> warn("contradiction: " + finding));
    Schedule schedule = new Schedule(effort.samples(), effort.everySite());
    Rehearsal.run(heap);
    Hooks.install(new Watcher(probes, schedule, heap, ledger, effort.walk() * MILLION));
    Weaver.install(probes, instrumentation);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(() -> finish(ledger, probes, options.profile()), "moat-verifier"));
  }

  private static void finish(Ledger ledger, Probes probes, @Nullable Path file) {
    ThreadState.current().enter();
    Profile profile = ledger.profile(probes);
    if (file != null) {
      try (OutputStream out = Files.newOutputStream(file)) {
        profile.write(out);
      } catch (IOException e) {
        warn(file + ": cannot be written: " + e.getClass().getSimpleName());
        Runtime.getRuntime().halt(profile.contradictions().isEmpty() ? BAD_USAGE : CONTRADICTED);
      }
    }
    if (!profile.contradictions().isEmpty()) {
      Runtime.getRuntime().halt(CONTRADICTED);
    }
  }

  /** Names from a jar must not act on a terminal. */
  private static void warn(String message) {
    ERR.println("moat: " + message.replaceAll("[\\p{C}\\p{Zl}\\p{Zp}]", "?"));
  }
}
