package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.RequestScope;
import dev.moat.report.JsonReport;
import dev.moat.report.MethodNames;
import dev.moat.report.RequestReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code moat scope}. */
@Command(
    name = "scope",
    description = "Tells which sites under a boundary method never outlive its call.")
final class ScopeCommand implements Callable<Integer> {
  private enum Format {
    TEXT,
    JSON
  }

  private final Streams streams;

  @Mixin private Inputs inputs = new Inputs();

  @Mixin private ProgramOptions options = new ProgramOptions();

  @Option(
      names = "--boundary",
      required = true,
      paramLabel = "CLASS#NAME",
      description = "A method that serves one request. May be repeated.")
  private List<String> boundaries = new ArrayList<>();

  @Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
  private Format format = Format.TEXT;

  ScopeCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    boundaries.forEach(boundary -> MethodNames.check("--boundary", boundary));
    try (MoatCache cache = options.openCache(streams);
        Moat moat = options.open(inputs.names(), cache, streams)) {
      List<RequestScope> scopes =
          boundaries.stream()
              .flatMap(boundary -> MethodNames.find(moat, boundary).stream())
              .distinct()
              .sorted()
              .map(moat::requestScope)
              .toList();
      if (format == Format.JSON) {
        JsonReport.write(scopes, streams.out());
      } else {
        RequestReport.write(scopes, Streams.text(streams.out()));
      }
    }
    return Main.DONE;
  }
}
