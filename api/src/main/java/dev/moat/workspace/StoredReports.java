package dev.moat.workspace;

import dev.moat.cache.EntryCache;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Digest;
import dev.moat.program.codec.Encoder;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps whole reports in the cache, under a hash of everything that was read. When nothing at all
 * has changed, this spares parsing the classes and checking their entries one by one.
 */
public final class StoredReports {
  private static final long SLOT = 0;

  // No class has a semicolon at the start of its name.
  private static final String REPORT = ";report ";
  private static final String WARNINGS = ";warnings ";

  private final EntryCache cache;
  private CompletableFuture<Void> saving = CompletableFuture.completedFuture(null);

  public StoredReports(EntryCache cache) {
    this.cache = cache;
  }

  public <R> @Nullable R find(Digest key, Function<Decoder, R> read) {
    return find(REPORT + key, read);
  }

  /** The caller is about to write the report out on one thread, so another core is free. */
  public synchronized void saveInBackground(Digest key, Supplier<Encoder> report) {
    Runnable save =
        () -> {
          cache.add(REPORT + key, SLOT, report.get().toBytes());
          cache.save();
        };
    saving = saving.thenRunAsync(save, task -> new Thread(task, "moat-cache").start());
  }

  public synchronized void awaitSaving() {
    saving.join();
  }

  /** The warnings about a program, which are kept since finding them parses every class. */
  public List<String> warnings(Digest key, Supplier<List<String>> fresh) {
    List<String> warnings = find(WARNINGS + key, in -> in.list(in::string));
    if (warnings == null) {
      warnings = fresh.get();
      Encoder out = new Encoder();
      cache.add(WARNINGS + key, SLOT, out.list(warnings, out::string).toBytes());
    }
    return warnings;
  }

  private <R> @Nullable R find(String bucket, Function<Decoder, R> read) {
    for (byte[] entry : cache.find(bucket, SLOT)) {
      try {
        return read.apply(new Decoder(entry));
      } catch (RuntimeException malformed) {
        cache.reportDamage();
      }
    }
    return null;
  }
}
