package dev.moat.api;

import dev.moat.effects.identity.IdentityAnalysis;
import dev.moat.program.classfile.ClassFile;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import dev.moat.workspace.Analysis;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The purity of methods, and what classes need of identity. None of it is worked out until it is
 * asked for. Thread-safe, and always about the program as it is now.
 */
public final class ProgramEffects {
  private final Moat moat;

  ProgramEffects(Moat moat) {
    this.moat = moat;
  }

  /**
   * The effects of a method's body, or of every implementation of an abstract method. A call may
   * also run an override or initialise the method's class, so before you remove or move one, ask
   * {@link MethodFacts#effects}.
   */
  public MethodEffects of(MethodId method) {
    return moat.ask(
        method,
        answers -> MethodEffects.of(answers.analysis().effects().of(answers.member(method))));
  }

  /** The same for every method of the inputs, in parallel. */
  public SortedMap<MethodId, MethodEffects> ofInputs() {
    return moat.ask(
        answers -> {
          Analysis analysis = answers.analysis();
          List<MethodRef> methods = Analysis.methodsOf(analysis.program().reported().values());
          List<MethodEffects> effects =
              analysis.inParallel(
                  methods,
                  method ->
                      MethodEffects.of(analysis.of(method).effects().of(analysis.member(method))));
          SortedMap<MethodId, MethodEffects> all = new TreeMap<>();
          for (int i = 0; i < methods.size(); i++) {
            all.put(MethodId.of(methods.get(i)), effects.get(i));
          }
          return Collections.unmodifiableSortedMap(all);
        });
  }

  /**
   * The verdict of a class such as {@code a.B$C}. The first reads all the code outside the JDK.
   *
   * @throws IllegalArgumentException if the program has no such class
   */
  public ClassVerdict ofClass(String className) {
    return moat.ask(answers -> verdict(answers.analysis(), find(answers, className)));
  }

  /** The same for every concrete class of the inputs, sorted. */
  public List<ClassVerdict> ofInputClasses() {
    return moat.ask(
        answers -> {
          Analysis analysis = answers.analysis();
          List<ClassFile> concrete =
              analysis.program().reported().values().stream()
                  .filter(file -> !file.isAbstract())
                  .toList();
          return List.copyOf(analysis.inParallel(concrete, file -> verdict(analysis, file)));
        });
  }

  /** The way from an object of a class to a use of its identity; empty if there is none. */
  public List<Trace.Step> whyNotIdentityFree(String className) {
    return moat.ask(
        answers ->
            answers
                .presenter()
                .steps(answers.analysis().identity().identityUse(find(answers, className))));
  }

  private static ClassFile find(Answers answers, String className) {
    ClassFile file = answers.analysis().classOf(className.replace('.', '/'));
    if (file == null) {
      throw new IllegalArgumentException("the program has no class " + className);
    }
    return file;
  }

  private static ClassVerdict verdict(Analysis analysis, ClassFile file) {
    IdentityAnalysis identity = analysis.identity();
    return new ClassVerdict(
        Types.display(file.name()),
        identity.isImmutable(file),
        identity.identityUse(file).isEmpty());
  }

  /** The calls that lead to the worst effect of a method; empty if it is pure. */
  public List<Trace.Step> whyNotPure(MethodId method) {
    return moat.ask(
        method,
        answers ->
            answers
                .presenter()
                .steps(answers.analysis().effects().of(answers.member(method)).cause().get()));
  }
}
