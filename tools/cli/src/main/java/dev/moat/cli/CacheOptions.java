package dev.moat.cli;

import dev.moat.api.MoatCache;
import dev.moat.report.files.UserError;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where the cache is, and how large it may grow. */
final class CacheOptions {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,18}(?:\\.\\d+)?) ?([kmgt]?)(?:i?b)?", Pattern.CASE_INSENSITIVE);
  private static final int KILO = 1024;

  @Option(
      names = "--cache",
      paramLabel = "DIR",
      description = "Default: moat in the user's cache directory.")
  private @Nullable Path directory;

  @Option(
      names = "--cache-size",
      paramLabel = "SIZE",
      description = "Such as 200M. Past it, the least recently used results go. Default: 1G.")
  private @Nullable String size;

  Path directory() {
    return directory != null ? directory : MoatCache.defaultDirectory();
  }

  long maxBytes() {
    if (size == null) {
      return MoatCache.DEFAULT_MAX_BYTES;
    }
    Matcher parts = SIZE.matcher(size);
    if (!parts.matches()) {
      throw new UserError("--cache-size must be a size such as 200M or 2G, not '" + size + "'");
    }
    int power =
        parts.group(2).isEmpty() ? 0 : "kmgt".indexOf(parts.group(2).toLowerCase(Locale.ROOT)) + 1;
    return (long) (Double.parseDouble(parts.group(1)) * Math.pow(KILO, power));
  }
}
