package dev.moat.report;

import dev.moat.api.ClassVerdict;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.Purity;
import java.io.IOException;
import java.io.Writer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code --with} adds to a report.
 *
 * @param methods null unless effects were asked for
 * @param classes null unless classes were
 */
public record EffectsReport(
    @Nullable Map<MethodId, MethodEffects> methods, @Nullable List<ClassVerdict> classes) {
  public static final EffectsReport NONE = new EffectsReport(null, null);

  private static final int MAX_LISTED = 10;

  /** Writes the lines that follow the text report. */
  public void write(Writer writer) throws IOException {
    Lines out = new Lines(writer);
    if (methods != null) {
      out.blank();
      out.line("Effects (--format json has those of each method)");
      for (Purity purity : Purity.values()) {
        out.line(
            "  %-9s %,7d",
            purity.label(),
            methods.values().stream().filter(effects -> effects.purity() == purity).count());
      }
    }
    if (classes != null) {
      List<ClassVerdict> values =
          classes.stream().filter(type -> type.immutable() && type.identityFree()).toList();
      out.blank();
      out.line(
          "Concrete classes: %,d, of which %,d immutable, %,d free of identity, and %,d both%s",
          classes.size(),
          classes.stream().filter(ClassVerdict::immutable).count(),
          classes.stream().filter(ClassVerdict::identityFree).count(),
          values.size(),
          values.size() > MAX_LISTED ? " (--format json lists all)" : "");
      for (ClassVerdict type : values.subList(0, Math.min(values.size(), MAX_LISTED))) {
        out.line("  %s", type.className());
      }
    }
    writer.flush();
  }
}
