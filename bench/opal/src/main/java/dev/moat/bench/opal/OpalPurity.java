package dev.moat.bench.opal;

import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.opalj.br.analyses.Project;
import org.opalj.br.fpcf.PropertyStoreKey$;
import org.opalj.br.fpcf.analyses.LazyL0CompileTimeConstancyAnalysis$;
import org.opalj.br.fpcf.analyses.LazyStaticDataUsageAnalysis$;
import org.opalj.br.fpcf.analyses.immutability.LazyClassImmutabilityAnalysis$;
import org.opalj.br.fpcf.analyses.immutability.LazyTypeImmutabilityAnalysis$;
import org.opalj.br.fpcf.properties.Context;
import org.opalj.br.fpcf.properties.Purity$;
import org.opalj.tac.fpcf.analyses.LazyFieldImmutabilityAnalysis$;
import org.opalj.tac.fpcf.analyses.LazyFieldLocalityAnalysis$;
import org.opalj.tac.fpcf.analyses.escape.LazyInterProceduralEscapeAnalysis$;
import org.opalj.tac.fpcf.analyses.escape.LazyReturnValueFreshnessAnalysis$;
import org.opalj.tac.fpcf.analyses.fieldassignability.LazyL1FieldAssignabilityAnalysis$;
import org.opalj.tac.fpcf.analyses.purity.EagerL2PurityAnalysis$;

/**
 * Runs OPAL's most precise purity analysis with the analyses that support it, and writes a line for
 * each method of a jar: {@code CLASS#NAME(DESCRIPTOR)}, a tab, and its purity. It takes the
 * arguments of {@link OpalSites}.
 */
public final class OpalPurity {
  private OpalPurity() {}

  public static void main(String[] arguments) throws IOException {
    List<String> files = Arrays.asList(arguments);
    Project<URL> project = OpalSites.load(files.subList(1, 2), files.subList(2, files.size()));
    OpalSites.solve(
        project,
        List.of(
            EagerL2PurityAnalysis$.MODULE$,
            LazyL0CompileTimeConstancyAnalysis$.MODULE$,
            LazyStaticDataUsageAnalysis$.MODULE$,
            LazyInterProceduralEscapeAnalysis$.MODULE$,
            LazyReturnValueFreshnessAnalysis$.MODULE$,
            LazyFieldLocalityAnalysis$.MODULE$,
            LazyL1FieldAssignabilityAnalysis$.MODULE$,
            LazyFieldImmutabilityAnalysis$.MODULE$,
            LazyClassImmutabilityAnalysis$.MODULE$,
            LazyTypeImmutabilityAnalysis$.MODULE$));
    SortedSet<String> lines = new TreeSet<>();
    var results = project.get(PropertyStoreKey$.MODULE$).entities(Purity$.MODULE$.key());
    while (results.hasNext()) {
      var result = results.next();
      if (result.e() instanceof Context context
          && context.method().hasSingleDefinedMethod()
          && project.isProjectType(context.method().definedMethod().classFile().thisType())) {
        lines.add(OpalSites.name(context.method().definedMethod()) + "\t" + result.ub());
      }
    }
    Files.write(Path.of(arguments[0]), lines);
  }
}
