package dev.moat.cli;

import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.RequestScope;
import dev.moat.report.MethodNames;
import dev.moat.report.RequestReport;
import dev.moat.report.json.JsonReport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code moat scope}. */
@Command(
    name = "scope",
    description = "Tells which sites under a boundary method never outlive its call.")
final class ScopeCommand extends ProgramCommand {
  private enum Format {
    TEXT,
    JSON
  }

  @Mixin private Inputs inputs = new Inputs();

  @Option(
      names = "--boundary",
      required = true,
      paramLabel = "CLASS#NAME",
      description = "A method that serves one request. May be repeated.")
  private List<String> boundaries = new ArrayList<>();

  @Option(names = "--format", paramLabel = "text|json", description = "Default: text.")
  private Format format = Format.TEXT;

  @Override
  public Integer call() throws IOException {
    boundaries.forEach(boundary -> MethodNames.check("--boundary", boundary));
    try (MoatCache cache = openCache();
        Moat moat = open(inputs.names(), cache)) {
      List<RequestScope> scopes =
          boundaries.stream()
              .flatMap(boundary -> MethodNames.find(moat, boundary).stream())
              .distinct()
              .sorted()
              .map(moat::requestScope)
              .toList();
      if (format == Format.JSON) {
        JsonReport.write(scopes, streams().out());
      } else {
        RequestReport.write(scopes, streams().text());
      }
    }
    return Main.DONE;
  }
}
