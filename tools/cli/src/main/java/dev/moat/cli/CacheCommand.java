package dev.moat.cli;

import dev.moat.api.MoatCache;
import dev.moat.report.Printable;
import dev.moat.report.files.UserError;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat cache}. */
@Command(name = "cache", description = "Measures, prunes or clears the cache.")
final class CacheCommand extends Subcommand {
  private static final double MEGABYTE = 1 << 20;

  private enum Action {
    STATS,
    PRUNE,
    CLEAR
  }

  @Parameters(paramLabel = "stats|prune|clear", description = "What to do.")
  private Action action = Action.STATS;

  @Mixin private CacheOptions cache = new CacheOptions();

  @Option(
      names = "--unused-days",
      paramLabel = "N",
      description = "What prune removes has not been used for this long. Default: 30.")
  private int unusedDays = 30;

  @Override
  public Integer call() throws IOException {
    if (unusedDays < 0) {
      throw new UserError("--unused-days must not be negative");
    }
    Path directory = cache.directory();
    long maxBytes = cache.maxBytes();
    if (action == Action.CLEAR) {
      MoatCache.clear(directory);
    }
    MoatCache.Usage usage =
        action == Action.PRUNE
            ? MoatCache.prune(directory, maxBytes, Duration.ofDays(unusedDays))
            : MoatCache.usage(directory);
    streams()
        .print(
            String.format(
                Locale.ROOT,
                "file     %s%nsize     %,.1f MB of at most %,.1f MB%nrecords  %,d",
                Printable.of(usage.file().toString()),
                usage.bytes() / MEGABYTE,
                maxBytes / MEGABYTE,
                usage.records()));

    return Main.DONE;
  }
}
