package dev.moat.bench.opal;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.opalj.ai.domain.l2.DefaultPerformInvocationsDomainWithCFGAndDefUse;
import org.opalj.ai.fpcf.properties.AIDomainFactoryKey$;
import org.opalj.br.ClassFile;
import org.opalj.br.Method;
import org.opalj.br.analyses.Project;
import org.opalj.br.analyses.Project$;
import org.opalj.br.fpcf.FPCFAnalysesManagerKey$;
import org.opalj.br.fpcf.FPCFAnalysis;
import org.opalj.br.fpcf.PropertyStoreKey$;
import org.opalj.br.fpcf.properties.EscapeProperty$;
import org.opalj.fpcf.ComputationSpecification;
import org.opalj.log.GlobalLogContext$;
import org.opalj.log.LogContext;
import org.opalj.tac.cg.RTACallGraphKey$;
import org.opalj.tac.common.DefinitionSite;
import org.opalj.tac.fpcf.analyses.escape.EagerInterProceduralEscapeAnalysis$;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;

/**
 * Runs OPAL's interprocedural escape analysis with the domain, call graph and scheduler of OPAL's
 * own demo, and writes a line for each site of a jar: {@code CLASS#NAME(DESCRIPTOR)@OFFSET}, a tab,
 * and its verdict.
 *
 * <p>Arguments: the file to write, the jar, and the libraries, which are read with their bodies.
 */
public final class OpalSites {
  private OpalSites() {}

  public static void main(String[] arguments) throws IOException {
    List<String> files = Arrays.asList(arguments);
    Project<URL> project = load(files.subList(1, 2), files.subList(2, files.size()));
    solve(project, List.of(EagerInterProceduralEscapeAnalysis$.MODULE$));
    Files.write(Path.of(arguments[0]), verdicts(project));
  }

  static Project<URL> load(List<String> inputs, List<String> libraries) {
    Config config = ConfigFactory.load();
    LogContext log = GlobalLogContext$.MODULE$;
    boolean librariesAreInterfacesOnly = false;
    return Project$.MODULE$.apply(
        read(inputs, config, log),
        read(libraries, config, log),
        librariesAreInterfacesOnly,
        CollectionConverters.asScala(List.<ClassFile>of()),
        Project$.MODULE$.apply$default$5(),
        config,
        log);
  }

  private static scala.collection.Iterable<Tuple2<ClassFile, URL>> read(
      List<String> files, Config config, LogContext log) {
    var reader = Project$.MODULE$.JavaClassFileReader(log, config);
    List<Tuple2<ClassFile, URL>> classes = new ArrayList<>();
    for (String file : files) {
      for (Tuple2<Object, URL> read :
          CollectionConverters.asJava(
              reader.ClassFiles(new File(file), reader.defaultExceptionHandler()))) {
        classes.add(new Tuple2<>((ClassFile) read._1(), read._2()));
      }
    }
    return CollectionConverters.asScala(classes);
  }

  /** Builds the call graph, and then runs some analyses. */
  @SuppressWarnings({"unchecked", "rawtypes"}) // Java cannot spell Scala's bounds on the domain.
  static void solve(Project<URL> project, List<ComputationSpecification<FPCFAnalysis>> analyses) {
    project.updateProjectInformationKeyInitializationData(
        AIDomainFactoryKey$.MODULE$,
        earlier ->
            new scala.collection.immutable.Set.Set1(
                DefaultPerformInvocationsDomainWithCFGAndDefUse.class));
    project.get(RTACallGraphKey$.MODULE$);
    project
        .get(FPCFAnalysesManagerKey$.MODULE$)
        .runAll(CollectionConverters.asScala(analyses).toList());
  }

  private static SortedSet<String> verdicts(Project<URL> project) {
    SortedSet<String> lines = new TreeSet<>();
    var results = project.get(PropertyStoreKey$.MODULE$).entities(EscapeProperty$.MODULE$.key());
    while (results.hasNext()) {
      var result = results.next();
      if (result.e() instanceof Tuple2<?, ?> inContext
          && inContext._2() instanceof DefinitionSite site
          && project.isProjectType(site.method().classFile().thisType())) {
        lines.add(name(site.method()) + "@" + site.pc() + "\t" + result.ub());
      }
    }
    return lines;
  }

  static String name(Method method) {
    return method.classFile().thisType().toJava()
        + "#"
        + method.name()
        + method.descriptor().toJVMDescriptor();
  }
}
