package dev.moat.cli;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.Report;
import dev.moat.report.EffectsReport;
import dev.moat.report.Guidance;
import dev.moat.report.TextReport;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import dev.moat.report.html.HtmlReport;
import dev.moat.report.json.JsonReport;
import dev.moat.tasks.ProfileFile;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code moat analyze}. */
@Command(
    name = "analyze",
    description = "Gives a verdict for every allocation site and a summary for every method.")
final class AnalyzeCommand extends ProgramCommand {
  private static final Pattern PLAIN_WORD = Pattern.compile("[\\w./:@%+=,-]+");

  private enum Format {
    TEXT,
    JSON,
    HTML
  }

  private enum Extra {
    ADVICE,
    EFFECTS,
    CLASSES
  }

  @Mixin private Inputs inputs = new Inputs();

  @Option(names = "--format", paramLabel = "text|json|html", description = "Default: text.")
  private Format format = Format.TEXT;

  @Option(
      names = {"--output", "-o"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description =
          "Say what to change at the hot lines of a JFR recording or a profile of moat verify.")
  private @Nullable Path profile;

  @Option(
      names = "--with",
      split = ",",
      paramLabel = "advice|effects|classes",
      description =
          "Also tell what to change in loops, the purity of each method, or which classes need no identity.")
  private List<Extra> extras = new ArrayList<>();

  @Mixin private SourceOptions sources = new SourceOptions();

  @Override
  public Integer call() throws IOException {
    List<String> read = new ArrayList<>(inputs.names());
    read.addAll(sources.names());
    Stream.ofNullable(profile).forEach(file -> read.add(file.toString()));
    checkOutput(output, read);
    if (!sources.names().isEmpty() && format != Format.HTML) {
      throw new UserError("--sources puts source files in the page, so it needs --format html");
    }
    if (!extras.isEmpty() && format == Format.HTML) {
      throw new UserError(
          "--with adds to the text or JSON report, so it cannot go with --format html");
    }
    SourceFiles sourceFiles = sources.open();
    AllocationProfile allocations = profile == null ? null : ProfileFile.read(profile);
    try (MoatCache cache = openCache();
        Moat moat = open(inputs.names(), cache)) {
      Report report;
      try (ProgressBar progress = new ProgressBar(streams().err())) {
        report = moat.report(progress);
      }
      if (report.methods().isEmpty() && report.problems().isEmpty()) {
        streams().warn("found no methods in " + String.join(", ", inputs.names()));
      }
      Guidance guidance =
          format == Format.HTML
              ? Guidance.NONE
              : Guidance.of(moat, allocations, extras.contains(Extra.ADVICE));
      EffectsReport with =
          new EffectsReport(
              extras.contains(Extra.EFFECTS) ? moat.effects().ofInputs() : null,
              extras.contains(Extra.CLASSES) ? moat.effects().ofInputClasses() : null);
      streams()
          .deliver(
              output,
              switch (format) {
                case TEXT ->
                    out -> {
                      TextReport.write(
                          report, allocations, guidance, this::explainCommand, Streams.text(out));
                      with.write(Streams.text(out));
                    };
                case JSON -> out -> JsonReport.write(report, guidance, with, out);
                case HTML ->
                    out -> HtmlReport.write(moat, report, title(), sourceFiles, allocations, out);
              });
    }
    return Main.DONE;
  }

  /** Without directories, so that the page is the same wherever the inputs lie. */
  private String title() {
    return inputs.names().stream()
        .map(name -> new File(name).getName())
        .collect(Collectors.joining(", "));
  }

  private String explainCommand(String method) {
    return Stream.of(
            List.of("moat", "explain"),
            inputs.names(),
            verdictOptions(),
            profile == null ? List.<String>of() : List.of("--profile", profile.toString()),
            List.of("--method", method))
        .flatMap(List::stream)
        .map(
            word ->
                PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'")
        .collect(Collectors.joining(" "));
  }
}
