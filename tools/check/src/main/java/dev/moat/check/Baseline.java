package dev.moat.check;

import dev.moat.check.rules.WordLine;
import dev.moat.report.files.OutputFile;
import dev.moat.report.files.TextFile;
import dev.moat.report.files.UserError;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The violations that are accepted for now, and perhaps the pinned verdicts. It names no line. */
final class Baseline {
  private static final List<String> HEADER = List.of("moat-baseline", "2");
  private static final List<String> FORMAT_1 = List.of("moat-baseline", "1");
  private static final String KNOWN = "known";
  private static final String PINNED = "pinned";

  private final List<List<String>> known = new ArrayList<>();
  private HotMethods hot = new HotMethods();
  private final boolean format1;
  private @Nullable Pins pins;

  private Baseline(boolean format1) {
    this.format1 = format1;
  }

  static Baseline of(List<Violation> violations, @Nullable Pins pins, HotMethods hot) {
    Baseline baseline = new Baseline(false);
    baseline.hot = hot;
    violations.forEach(violation -> baseline.known.add(violation.key()));
    baseline.pins = pins;
    return baseline;
  }

  static Baseline read(Path file) {
    List<WordLine> lines = WordLine.in(file.toString(), TextFile.read(file));
    if (lines.isEmpty() || !lines.get(0).words().get(0).equals(HEADER.get(0))) {
      throw new UserError(
          file + ": not a baseline, which starts with '" + WordLine.of(HEADER) + "'");
    }
    boolean format1 = lines.get(0).words().equals(FORMAT_1);
    if (!format1 && !lines.get(0).words().equals(HEADER)) {
      throw new UserError(
          lines.get(0).place() + ": this Moat reads baselines up to version " + HEADER.get(1));
    }
    Baseline baseline = new Baseline(format1);
    for (WordLine line : lines.subList(1, lines.size())) {
      if (!baseline.read(line.words())) {
        throw new UserError(
            line.place()
                + ": expected 'known RULE METHOD SUBJECT', 'hot METHOD', 'pinned' or 'pin METHOD TYPE SCOPE...'");
      }
    }
    return baseline;
  }

  private boolean read(List<String> words) {
    if (words.get(0).equals(KNOWN)) {
      known.add(words.subList(1, words.size()));
      return words.size() == 4;
    }
    if (words.get(0).equals(HotMethods.WORD)) {
      return hot.read(words);
    }
    pins = pins == null ? new Pins() : pins;
    return words.equals(List.of(PINNED)) || (words.get(0).equals(Pins.WORD) && pins.read(words));
  }

  @Nullable Pins pins() {
    return pins;
  }

  HotMethods hot() {
    return hot;
  }

  int size() {
    return known.size();
  }

  /**
   * In format 1, an entry for a call of unknown code, or for a broken promise, covers the callers'
   * findings behind it.
   */
  boolean hasEntriesFor(Violation violation) {
    return !format1 || violation.format1Subject() != null;
  }

  /** The violations beyond those that are known. Each entry excuses one, the first that fits. */
  List<Violation> beyond(List<Violation> violations) {
    Map<List<String>, Integer> left = new HashMap<>();
    known.forEach(key -> left.merge(key, 1, Integer::sum));
    List<Violation> fresh = new ArrayList<>();
    for (Violation violation : violations) {
      List<String> key = format1 ? violation.format1Key() : violation.key();
      if (left.merge(key, -1, Integer::sum) < 0) {
        int twins = Collections.frequency(known, key);
        fresh.add(
            violation.noting(
                twins == 0
                    ? Optional.empty()
                    : Optional.of(
                        "the baseline accepts "
                            + twins
                            + " of this kind here, so the new one may be another of them")));
      }
    }
    return fresh;
  }

  /** Lines are sorted, so that two branches can be merged. */
  void write(Path file) {
    List<String> lines =
        new ArrayList<>(
            List.of("# Written by 'moat check --update-baseline'.", WordLine.of(HEADER)));
    known.stream().map(key -> KNOWN + " " + WordLine.of(key)).sorted().forEach(lines::add);
    hot.lines().stream().map(WordLine::of).forEach(lines::add);
    if (pins != null) {
      lines.add(PINNED);
      pins.lines().stream().map(WordLine::of).sorted().forEach(lines::add);
    }
    OutputFile.write(
        file, out -> out.write((String.join("\n", lines) + "\n").getBytes(StandardCharsets.UTF_8)));
  }
}
