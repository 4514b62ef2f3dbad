package dev.moat.cli;

import dev.moat.report.Printable;
import java.io.BufferedWriter;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;

/** Where a command writes: results to {@code out}, and everything else to {@code err}. */
record Streams(OutputStream out, PrintWriter err) {
  static Writer text(OutputStream stream) {
    return new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
  }

  void warn(String message) {
    err.println("moat: " + Printable.of(message));
    err.flush();
  }
}
