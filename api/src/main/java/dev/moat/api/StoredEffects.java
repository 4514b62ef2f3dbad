package dev.moat.api;

import dev.moat.effects.EffectAnalysis;
import dev.moat.effects.identity.IdentityAnalysis;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import dev.moat.workspace.StoredQuestion;
import dev.moat.workspace.Workspace;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.BiFunction;

/** The answers of {@link ProgramEffects}, which are kept between runs. */
final class StoredEffects {
  private static final ValueCodec<MethodEffects> EFFECTS =
      new ValueCodec<>(
          (effects, out) ->
              out.string(effects.purity().name())
                  .list(effects.reads(), out::string)
                  .list(effects.writes(), out::string)
                  .list(effects.modifies(), out::string)
                  .flag(effects.alwaysReturns()),
          in ->
              new MethodEffects(
                  Purity.valueOf(in.string()),
                  in.list(in::string),
                  in.list(in::string),
                  in.list(in::string),
                  in.flag()));

  private static final ValueCodec<ClassVerdict> VERDICT =
      new ValueCodec<>(
          (verdict, out) ->
              out.string(verdict.className())
                  .flag(verdict.immutable())
                  .flag(verdict.identityFree()),
          in -> new ClassVerdict(in.string(), in.flag(), in.flag()));

  final StoredQuestion<MethodRef, MethodEffects> effects;
  final StoredQuestion<MethodRef, List<Trace.Step>> impurities;
  final StoredQuestion<MethodRef, List<Trace.Step>> noReturns;
  final StoredQuestion<String, ClassVerdict> classes;
  final StoredQuestion<String, List<Trace.Step>> mutabilities;
  final StoredQuestion<String, List<Trace.Step>> identityUses;

  private final Workspace<?> workspace;
  private final StoredQuestion<String, List<String>> concreteClasses;

  StoredEffects(Workspace<?> workspace) {
    this.workspace = workspace;
    this.effects =
        new StoredQuestion<>(
            workspace,
            "effects",
            ValueCodec.METHOD,
            EFFECTS,
            (analysis, method) -> MethodEffects.of(outcome(analysis, method)));
    this.impurities =
        traces(
            "impurities",
            ValueCodec.METHOD,
            (analysis, method) -> outcome(analysis, method).cause().get());
    this.noReturns =
        traces(
            "no returns",
            ValueCodec.METHOD,
            (analysis, method) -> outcome(analysis, method).noReturn().get());
    this.classes =
        new StoredQuestion<>(
            workspace, "class verdicts", ValueCodec.STRING, VERDICT, StoredEffects::verdict);
    this.mutabilities =
        traces(
            "mutabilities",
            ValueCodec.STRING,
            (analysis, name) -> analysis.identity().mutability(find(analysis, name)));
    this.identityUses =
        traces(
            "identity uses",
            ValueCodec.STRING,
            (analysis, name) -> analysis.identity().identityUse(find(analysis, name)));
    this.concreteClasses =
        new StoredQuestion<>(
            workspace,
            "concrete classes",
            ValueCodec.STRING,
            ValueCodec.STRING.list(),
            (analysis, none) ->
                analysis.program().reported().values().stream()
                    .filter(file -> !file.isAbstract())
                    .map(file -> Types.display(file.name()))
                    .toList());
  }

  SortedMap<MethodId, MethodEffects> ofInputs() {
    List<MethodRef> methods = workspace.reports().methods();
    List<MethodEffects> answers = effects.askAll(methods);
    SortedMap<MethodId, MethodEffects> all = new TreeMap<>();
    for (int i = 0; i < methods.size(); i++) {
      all.put(MethodId.of(methods.get(i)), answers.get(i));
    }
    return Collections.unmodifiableSortedMap(all);
  }

  List<ClassVerdict> ofInputClasses() {
    return List.copyOf(classes.askAll(concreteClasses.ask("")));
  }

  private <K> StoredQuestion<K, List<Trace.Step>> traces(
      String name, ValueCodec<K> keys, BiFunction<Analysis, K, List<TraceStep>> steps) {
    return new StoredQuestion<>(
        workspace,
        name,
        keys,
        GraphCodec.STEPS,
        (analysis, key) -> new Presenter(analysis).steps(steps.apply(analysis, key)));
  }

  private static EffectAnalysis.Outcome outcome(Analysis analysis, MethodRef method) {
    return analysis.of(method).effects().of(analysis.member(method));
  }

  private static ClassVerdict verdict(Analysis analysis, String className) {
    ClassFile file = find(analysis, className);
    IdentityAnalysis identity = analysis.identity();
    return new ClassVerdict(
        Types.display(file.name()),
        identity.mutability(file).isEmpty(),
        identity.identityUse(file).isEmpty());
  }

  private static ClassFile find(Analysis analysis, String className) {
    ClassFile file = analysis.classOf(className.replace('.', '/'));
    if (file == null) {
      throw new IllegalArgumentException("the program has no class " + className);
    }
    return file;
  }
}
