package dev.moat.check;

import dev.moat.api.AllocationSearch;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.MoatBuilder;
import dev.moat.bench.generate.SteadyPaths;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Rule;
import dev.moat.check.rules.Rules;
import dev.moat.tests.Fixtures;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Classes whose public methods are measured once they are warm, and searched for allocations. */
record WarmRun(Path classes, List<Path> libraries) {
  static final Path SOURCES = Path.of("src/test/resources/steady");

  static WarmRun compile(Path directory, List<Path> sources, List<Path> libraries)
      throws IOException {
    List<Path> all = new ArrayList<>(sources);
    all.add(Files.writeString(directory.resolve("WarmMeter.java"), SteadyPaths.meterSource()));
    String path = Fixtures.annotations() + File.pathSeparator + joined(libraries.stream());
    return new WarmRun(
        Fixtures.compileFiles(directory.resolve("classes"), all, "-proc:none", "-cp", path),
        libraries);
  }

  private static String joined(Stream<Path> paths) {
    return paths.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
  }

  /** For each method, as {@code a.B#run}, how often it allocates: never, sometimes or always. */
  Map<String, String> measure(Path jdk, List<String> names)
      throws IOException, InterruptedException {
    // A program that doubles an array for ever should soon run out of memory.
    List<String> arguments = new ArrayList<>(List.of("-Xmx48m", "-XX:+UseSerialGC", "-cp"));
    arguments.add(joined(Stream.concat(Stream.of(classes), libraries.stream())));
    arguments.add(SteadyPaths.METER);
    arguments.addAll(names);
    return InterpretedRun.of(jdk, classes, arguments).stream()
        .filter(line -> line.matches("\\S+#\\w+ \\w+"))
        .collect(
            Collectors.toMap(
                line -> line.replaceAll(" .*", ""), line -> line.replaceAll(".* ", "")));
  }

  /** Those of some methods under which the search of a rule finds nothing. */
  SortedSet<String> passing(Path jdk, Set<String> methods, boolean steadyState) {
    MoatBuilder builder = Fixtures.cold(classes).jdk(jdk);
    libraries.forEach(builder::classPath);
    try (Moat moat = builder.open()) {
      AllocationSearch search =
          moat.allocations(
              new Rules(new Declarations(moat.structure()), List.of())
                  .allocationPolicy(new Rule.Reach(false, steadyState)));
      return methods.stream()
          .filter(method -> search.under(id(method)).isEmpty())
          .collect(Collectors.toCollection(TreeSet::new));
    }
  }

  private static MethodId id(String method) {
    return new MethodId(method.replaceAll("#.*", ""), method.replaceAll(".*#", ""), "(I)J");
  }

  /** This JDK, and JDK 25 if it is beside this one. */
  static List<Path> jdks() throws IOException {
    return Stream.concat(Stream.of(InterpretedRun.THIS_JDK), InterpretedRun.jdk25().stream())
        .distinct()
        .toList();
  }
}
