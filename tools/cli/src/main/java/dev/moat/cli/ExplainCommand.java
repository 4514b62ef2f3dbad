package dev.moat.cli;

import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Handover;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.api.Report;
import dev.moat.report.Explanation;
import dev.moat.report.MethodNames;
import dev.moat.report.files.SourceFiles;
import dev.moat.report.files.UserError;
import dev.moat.tasks.ProfileFile;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code moat explain}. */
@Command(name = "explain", description = "Shows why the objects of a method escape, step by step.")
final class ExplainCommand extends ProgramCommand {

  @Mixin private Inputs inputs = new Inputs();

  @Option(
      names = "--method",
      required = true,
      paramLabel = "CLASS#NAME",
      description = "All overloads, unless a descriptor follows the name.")
  private String method = "";

  @Option(
      names = "--all-routes",
      description = "Trace every route, not only the one that decides the scope.")
  private boolean allRoutes;

  @Option(
      names = "--callers",
      description = "List the callers in which each caller site dies. Analyses all inputs.")
  private boolean callers;

  @Option(
      names = "--profile",
      paramLabel = "FILE",
      description = "Advise on the method's hot lines, not on its loops.")
  private @Nullable Path profile;

  @Mixin private SourceOptions sources = new SourceOptions();

  @Option(
      names = "--takes",
      paramLabel = "CLASS#NAME:pN",
      description = "A method that takes ownership of a parameter. May be repeated.")
  private List<String> takers = new ArrayList<>();

  @Override
  public Integer call() throws IOException {
    MethodNames.check("--method", method);
    SourceFiles sourceFiles = sources.open();
    AllocationProfile allocations = profile == null ? null : ProfileFile.read(profile);
    try (MoatCache cache = openCache();
        Moat moat = open(inputs.names(), cache)) {
      Writer out = streams().text();
      Explanation explanation =
          new Explanation(moat, allRoutes, sourceFiles, handovers(moat), allocations, out);
      List<MethodId> methods = MethodNames.find(moat, method);
      Report program = callers ? moat.report() : null;
      for (MethodId chosen : methods) {
        explanation.write(chosen, program);
      }
      out.flush();
    }
    return Main.DONE;
  }

  private List<Handover> handovers(Moat moat) {
    List<Handover> handovers = new ArrayList<>();
    for (String taker : takers) {
      int colon = taker.lastIndexOf(':');
      if (colon < 0) {
        throw new UserError(
            "--takes must be CLASS#NAME:PARAMETER, such as a.Queue#offer:p0, not '" + taker + "'");
      }
      MethodNames.check("--takes", taker.substring(0, colon));
      String parameter = taker.substring(colon + 1);
      List<Handover> found =
          MethodNames.find(moat, taker.substring(0, colon)).stream()
              .filter(
                  id ->
                      moat.summary(id).params().stream()
                          .anyMatch(param -> param.name().equals(parameter)))
              .map(id -> new Handover(id, parameter))
              .toList();
      if (found.isEmpty()) {
        throw new UserError(taker.substring(0, colon) + " has no reference parameter " + parameter);
      }
      handovers.addAll(found);
    }
    return handovers;
  }
}
