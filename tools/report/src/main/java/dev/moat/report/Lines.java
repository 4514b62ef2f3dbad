package dev.moat.report;

import com.google.errorprone.annotations.FormatMethod;
import java.io.IOException;
import java.io.Writer;
import java.util.Locale;

/** Writes lines of text that are safe for a terminal and the same in every locale. */
record Lines(Writer out) {

  void blank() throws IOException {
    out.write(System.lineSeparator());
  }

  @FormatMethod
  void line(String format, Object... arguments) throws IOException {
    out.write(Printable.of(String.format(Locale.ROOT, format, arguments).stripTrailing()));
    blank();
  }

  /** A count and its noun, such as "1 site" or "1,200 sites". */
  static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }
}
