package dev.moat.check;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.collect.Lists;
import com.google.common.collect.Multiset;
import com.google.common.collect.TreeMultiset;
import dev.moat.api.Moat;
import dev.moat.bench.generate.HotPaths;
import dev.moat.bench.generate.SteadyPaths;
import dev.moat.tests.Fixtures;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A generated method that allocates in a call that returns never passes. {@code -Dmoat.programs=N}
 * runs more programs.
 */
class AllocationOracleTest {
  private static final int PROGRAMS = Integer.getInteger("moat.programs", 200);
  private static final int BATCH = 500;

  @TempDir Path temp;

  @Test
  void whatAllocatesAndReturnsNeverPasses() throws IOException, InterruptedException {
    int allocating = 0;
    int passing = 0;
    List<String> wrong = new ArrayList<>();
    for (List<Long> seeds :
        Lists.partition(LongStream.range(0, PROGRAMS).boxed().toList(), BATCH)) {
      Path classes = compile(seeds);
      List<String> arguments = new ArrayList<>(List.of(HotPaths.METER));
      seeds.forEach(seed -> arguments.add(HotPaths.name(seed)));
      List<String> measured = InterpretedRun.of(InterpretedRun.THIS_JDK, classes, arguments);
      Set<String> failed = failing(classes);
      allocating += measured.size();
      passing += seeds.size() - failed.size();
      for (long seed : seeds) {
        if (measured.contains(HotPaths.name(seed))
            && !failed.contains("gen." + HotPaths.name(seed))) {
          wrong.add(HotPaths.source(seed));
        }
      }
    }
    String summary =
        "%d programs: %d allocate and return, %d pass, %d do both"
            .formatted(PROGRAMS, allocating, passing, wrong.size());
    System.out.println(summary);
    assertEquals(List.of(), wrong.stream().limit(1).toList(), summary);
    assertTrue(allocating > PROGRAMS / 10 && passing > PROGRAMS / 10, summary);
  }

  @Test
  void whatAllocatesOnEveryWarmCallNeverPassesInTheSteadyState()
      throws IOException, InterruptedException {
    Multiset<String> counts = TreeMultiset.create();
    List<String> wrong = new ArrayList<>();
    for (List<Long> seeds :
        Lists.partition(LongStream.range(0, PROGRAMS).boxed().toList(), BATCH)) {
      Path directory = Files.createDirectory(temp.resolve("steady" + seeds.get(0)));
      List<Path> sources = new ArrayList<>();
      for (long seed : seeds) {
        sources.add(
            Files.writeString(
                directory.resolve(SteadyPaths.name(seed) + ".java"), SteadyPaths.source(seed)));
      }
      WarmRun run = WarmRun.compile(directory, sources, List.of());
      Map<String, String> measured =
          run.measure(
              InterpretedRun.THIS_JDK,
              seeds.stream().map(seed -> "gen." + SteadyPaths.name(seed)).toList());
      Set<String> passing = run.passing(InterpretedRun.THIS_JDK, measured.keySet(), true);
      for (long seed : seeds) {
        String method = "gen." + SteadyPaths.name(seed) + "#hot";
        String outcome =
            measured.get(method) + (passing.contains(method) ? " and pass" : " and fail");
        counts.add(outcome);
        if (outcome.equals("always and pass")) {
          wrong.add(SteadyPaths.source(seed));
        }
      }
    }
    String summary = PROGRAMS + " programs allocate " + counts;
    System.out.println(summary);
    assertEquals(List.of(), wrong.stream().limit(1).toList(), summary);
    assertTrue(counts.count("always and fail") > PROGRAMS / 10, summary);
    assertTrue(counts.count("never and pass") > PROGRAMS / 10, summary);
  }

  private Path compile(List<Long> seeds) throws IOException {
    Path directory = Files.createDirectory(temp.resolve("from" + seeds.get(0)));
    List<Path> sources = new ArrayList<>();
    sources.add(Files.writeString(directory.resolve("Meter.java"), HotPaths.meterSource()));
    for (long seed : seeds) {
      sources.add(
          Files.writeString(
              directory.resolve(HotPaths.name(seed) + ".java"), HotPaths.source(seed)));
    }
    return Fixtures.compileFiles(
        directory.resolve("classes"), sources, "-cp", Fixtures.annotations());
  }

  /** The classes whose hot method has a finding of its own. */
  private static Set<String> failing(Path classes) {
    Set<String> failed = new HashSet<>();
    try (Moat moat = Fixtures.cold(classes).open()) {
      for (Violation violation : new Check(List.of(), false).run(moat, null).violations()) {
        if (violation.method().name().equals("hot")) {
          failed.add(violation.method().className());
        }
      }
    }
    return failed;
  }
}
