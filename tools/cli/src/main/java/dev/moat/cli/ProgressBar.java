package dev.moat.cli;

import dev.moat.api.Progress;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** A bar on standard error. It is drawn only on a terminal, and leaves no trace. */
final class ProgressBar implements Progress, AutoCloseable {
  /** Java cannot tell whether standard error is a terminal, so the launcher says so. */
  private static final String TERMINAL_PROPERTY = "moat.terminal";

  private static final int WIDTH = 30;
  private static final long REDRAW_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final PrintWriter err;
  private final boolean enabled = Boolean.getBoolean(TERMINAL_PROPERTY);
  private long nextDraw = System.nanoTime();
  private int drawnLength;

  ProgressBar(PrintWriter err) {
    this.err = err;
  }

  @Override
  public void advanced(int done, int total) {
    if (enabled) {
      draw(done, total);
    }
  }

  private synchronized void draw(int done, int total) {
    if (System.nanoTime() - nextDraw < 0) {
      return;
    }
    nextDraw = System.nanoTime() + REDRAW_NANOS;
    int filled = (int) ((long) WIDTH * done / Math.max(1, total));
    String bar =
        String.format(
            Locale.ROOT,
            "[%s%s] %,d of %,d",
            "#".repeat(filled),
            "-".repeat(WIDTH - filled),
            done,
            total);
    drawnLength = Math.max(drawnLength, bar.length());
    err.print("\r" + bar);
    err.flush();
  }

  @Override
  public synchronized void close() {
    if (drawnLength > 0) {
      err.print("\r" + " ".repeat(drawnLength) + "\r");
      err.flush();
      drawnLength = 0;
    }
  }
}
