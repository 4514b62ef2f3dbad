package dev.moat.cli;

import dev.moat.report.Printable;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.WholeFile;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where a command writes: results to {@code out}, and everything else to {@code err}. */
record Streams(OutputStream out, PrintWriter err) {
  static Writer text(OutputStream stream) {
    return new BufferedWriter(new OutputStreamWriter(stream, StandardCharsets.UTF_8));
  }

  /** The result as text, which the caller flushes. */
  Writer text() {
    return text(out);
  }

  void print(String line) throws IOException {
    out.write((line + System.lineSeparator()).getBytes(StandardCharsets.UTF_8));
    out.flush();
  }

  /** Writes a result to a file, whole or not at all; without one, to {@code out}. */
  void deliver(@Nullable Path file, WholeFile.Content content) throws IOException {
    if (file == null) {
      content.writeTo(out);
    } else {
      OutputFile.write(file, content);
    }
  }

  void warn(String message) {
    err.println("moat: " + Printable.of(message));
    err.flush();
  }
}
