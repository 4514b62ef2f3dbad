package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.ipo.MethodVerdicts;
import dev.moat.program.Program;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.classfile.Member;
import dev.moat.program.input.InputProblem;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;

/**
 * Analyses the classes of the inputs in parallel, and keeps the result for each until an edit makes
 * it stale.
 *
 * @param <M> the form in which the result for one method is kept
 */
public final class ClassReports<M> {
  private final int threads;
  private final BiFunction<Analysis, Member, M> analyze;
  private final Map<String, Results<M>> byClass = new ConcurrentHashMap<>();

  /** The methods of some classes in order, and what could not be analysed. */
  public record Results<M>(List<M> methods, Set<InputProblem> flaws) {}

  /** Is told, from any thread, how many of the methods that were left are done. */
  public interface Listener {
    void advanced(int done, int total);
  }

  ClassReports(int threads, BiFunction<Analysis, Member, M> analyze) {
    this.threads = threads;
    this.analyze = analyze;
  }

  Results<M> all(Analysis analysis, Listener progress) {
    Program program = analysis.program();
    List<ClassFile> missing =
        program.reported().values().stream()
            .filter(file -> !byClass.containsKey(file.name()))
            .toList();
    int total = missing.stream().mapToInt(file -> file.methods().size()).sum();
    AtomicInteger done = new AtomicInteger();
    Runnable afterMethod = () -> progress.advanced(done.incrementAndGet(), total);
    Workers.run(
        missing.size(),
        threads,
        index ->
            byClass.put(
                missing.get(index).name(), report(analysis, missing.get(index), afterMethod)));
    Results<M> all = new Results<>(new ArrayList<>(), new HashSet<>(program.flaws()));
    for (String name : program.reported().keySet()) {
      Results<M> report = requireNonNull(byClass.get(name));
      all.methods().addAll(report.methods());
      all.flaws().addAll(report.flaws());
    }
    return all;
  }

  private Results<M> report(Analysis analysis, ClassFile file, Runnable afterMethod) {
    Results<M> report = new Results<>(new ArrayList<>(), new HashSet<>());
    for (Member member : Analysis.sortedMembers(file).toList()) {
      Analysis own = analysis.of(member.ref());
      MethodVerdicts verdicts = own.engine().verdicts(member.ref());
      report.methods().add(analyze.apply(own, member));
      if (verdicts.failure() != null) {
        String message =
            "method "
                + member.ref().name()
                + member.ref().descriptor()
                + " is not analysed: "
                + verdicts.failure();
        report.flaws().add(new InputProblem(file.entry().input(), file.entry().entry(), message));
      }
      afterMethod.run();
    }
    return report;
  }

  void forget(Set<String> classes) {
    classes.forEach(byClass::remove);
  }

  void clear() {
    byClass.clear();
  }
}
