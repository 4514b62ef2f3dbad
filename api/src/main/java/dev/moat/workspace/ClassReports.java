package dev.moat.workspace;

import static java.util.Objects.requireNonNull;

import dev.moat.program.Program;
import dev.moat.program.classfile.Member;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.input.InputProblem;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Analyses the classes of the inputs in parallel, and keeps the result for each until an edit makes
 * it stale.
 *
 * @param <M> the form in which the result for one method is kept
 */
public final class ClassReports<M> {
  private static final ValueCodec<InputProblem> PROBLEM =
      new ValueCodec<>(
          (problem, out) ->
              out.string(problem.input()).string(problem.entry()).string(problem.message()),
          in -> new InputProblem(in.string(), in.string(), in.string()));

  private final int threads;
  private final StoredQuestion<String, Inputs> inputs;
  private final StoredQuestion<String, List<MethodRef>> methods;
  private final StoredQuestion<MethodRef, Analysed<M>> results;
  private final Map<String, Results<M>> byClass = new ConcurrentHashMap<>();

  /** The methods of some classes in order, and what could not be analysed. */
  public record Results<M>(List<M> methods, Set<InputProblem> problems) {}

  /** Is told, from any thread, how many of the methods that were left are done. */
  public interface Listener {
    void advanced(int done, int total);
  }

  /** The result for a method, and why its code is not analysed, if it is not. */
  private record Analysed<M>(M result, @Nullable String failure) {}

  private record InputClass(String name, String input, String entry) {}

  /** The classes of the inputs, sorted, and what is wrong with the program. */
  private record Inputs(List<InputClass> classes, List<InputProblem> problems) {
    static Inputs of(Program program) {
      return new Inputs(
          program.reported().values().stream()
              .map(file -> new InputClass(file.name(), file.entry().input(), file.entry().entry()))
              .toList(),
          List.copyOf(program.problems()));
    }

    static Inputs read(Decoder in) {
      return new Inputs(
          in.list(() -> new InputClass(in.string(), in.string(), in.string())),
          PROBLEM.list().read(in));
    }

    void write(Encoder out) {
      out.list(classes, type -> out.string(type.name()).string(type.input()).string(type.entry()));
      PROBLEM.list().write(problems, out);
    }
  }

  ClassReports(
      Workspace<M> workspace, ValueCodec<M> codec, BiFunction<Analysis, Member, M> analyze) {
    this.threads = workspace.settings().threads();
    this.inputs =
        new StoredQuestion<>(
            workspace,
            "inputs",
            ValueCodec.STRING,
            new ValueCodec<>(Inputs::write, Inputs::read),
            (analysis, none) -> Inputs.of(analysis.program()));
    this.methods =
        new StoredQuestion<>(
            workspace,
            "methods",
            ValueCodec.STRING,
            ValueCodec.METHOD.list(),
            (analysis, name) ->
                Analysis.methodsOf(Stream.ofNullable(analysis.classOf(name)).toList()));
    this.results =
        new StoredQuestion<>(
            workspace,
            "reports",
            ValueCodec.METHOD,
            new ValueCodec<>(
                (found, out) -> codec.write(found.result(), out).string(found.failure()),
                in -> new Analysed<>(codec.read(in), in.stringOrNull())),
            (analysis, method) -> {
              Analysis own = analysis.of(method);
              M result = analyze.apply(own, own.member(method));
              return new Analysed<>(result, own.engine().verdicts(method).failure());
            });
  }

  /** The methods that a class declares, sorted. */
  public List<MethodRef> methodsOf(String className) {
    return methods.ask(className);
  }

  /** The methods of all the classes of the inputs. */
  public List<MethodRef> methods() {
    return inputs.ask("").classes().stream()
        .flatMap(type -> methodsOf(type.name()).stream())
        .toList();
  }

  public M of(MethodRef method) {
    return results.ask(method).result();
  }

  /** The same if an earlier run has left it, and otherwise null. */
  public @Nullable M recall(MethodRef method) {
    Analysed<M> known = results.recall(method);
    return known == null ? null : known.result();
  }

  /** Analyses every method of the inputs. */
  public Results<M> all(Listener progress) {
    Inputs present = inputs.ask("");
    List<InputClass> missing =
        present.classes().stream().filter(type -> !byClass.containsKey(type.name())).toList();
    List<List<MethodRef>> members = missing.stream().map(type -> methodsOf(type.name())).toList();
    int total = members.stream().mapToInt(List::size).sum();
    AtomicInteger done = new AtomicInteger();
    Runnable afterMethod = () -> progress.advanced(done.incrementAndGet(), total);
    Workers.run(
        missing.size(),
        threads,
        index ->
            byClass.put(
                missing.get(index).name(),
                report(missing.get(index), members.get(index), afterMethod)));

    Results<M> all = new Results<>(new ArrayList<>(), new HashSet<>(present.problems()));
    for (InputClass type : present.classes()) {
      Results<M> report = requireNonNull(byClass.get(type.name()));
      all.methods().addAll(report.methods());
      all.problems().addAll(report.problems());
    }
    return all;
  }

  private Results<M> report(InputClass type, List<MethodRef> members, Runnable afterMethod) {
    Results<M> report = new Results<>(new ArrayList<>(), new HashSet<>());
    for (MethodRef method : members) {
      Analysed<M> found = results.ask(method);
      report.methods().add(found.result());
      if (found.failure() != null) {
        String message =
            "method "
                + method.name()
                + method.descriptor()
                + " is not analysed: "
                + found.failure();
        report.problems().add(new InputProblem(type.input(), type.entry(), message));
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
