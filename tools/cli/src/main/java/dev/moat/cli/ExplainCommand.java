package dev.moat.cli;

import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatCache;
import dev.moat.report.Explanation;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code moat explain}. */
@Command(name = "explain", description = "Shows why the objects of a method escape, step by step.")
final class ExplainCommand implements Callable<Integer> {
  private static final int MAX_SUGGESTIONS = 12;

  private final Streams streams;

  @Parameters(
      arity = "1..*",
      paramLabel = "INPUT",
      description = "A jar, a class directory, a .jmod, or jrt:/MODULE.")
  private List<String> inputs = new ArrayList<>();

  @Mixin private ProgramOptions options = new ProgramOptions();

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

  ExplainCommand(Streams streams) {
    this.streams = streams;
  }

  @Override
  public Integer call() throws IOException {
    int mark = method.indexOf('#');
    if (mark < 1 || mark == method.length() - 1) {
      throw new UserError(
          "--method must be CLASS#NAME, such as com.example.Parser#parse, not '" + method + "'");
    }
    try (MoatCache cache = options.openCache(streams);
        Moat moat = options.open(inputs, cache, streams)) {
      Writer out = Streams.text(streams.out());
      Explanation explanation = new Explanation(moat, allRoutes, out);
      for (MethodId chosen :
          choose(moat, method.substring(0, mark).replace('/', '.'), method.substring(mark + 1))) {
        explanation.write(chosen);
      }
      out.flush();
    }
    return Main.DONE;
  }

  private static List<MethodId> choose(Moat moat, String className, String name) {
    List<MethodId> declared = moat.methods(className);
    if (declared.isEmpty()) {
      // The package may be left out, and a nested class may be written with a dot.
      String suffix = "." + className.replace('$', '.');
      declared =
          moat.methods().stream()
              .filter(id -> ("." + id.className().replace('$', '.')).endsWith(suffix))
              .toList();
    }
    if (declared.isEmpty()) {
      throw new UserError("the program has no readable class " + className + " with methods");
    }
    List<MethodId> chosen =
        declared.stream()
            .filter(id -> id.name().equals(name) || (id.name() + id.descriptor()).equals(name))
            .toList();
    if (chosen.isEmpty()) {
      List<String> names = declared.stream().map(MethodId::name).distinct().toList();
      String some = String.join(", ", names.subList(0, Math.min(names.size(), MAX_SUGGESTIONS)));
      throw new UserError(
          className
              + " declares no method "
              + name
              + "; it has "
              + some
              + (names.size() > MAX_SUGGESTIONS ? ", ..." : ""));
    }
    return chosen;
  }
}
