package dev.moat.api;

import java.util.List;
import java.util.SortedMap;

/**
 * The purity of methods, and what classes need of identity. None of it is worked out until it is
 * asked for, and the cache keeps each answer until the program changes. Thread-safe, and always
 * about the program as it is now.
 */
public final class ProgramEffects {
  private final OpenProgram program;
  private final StoredEffects stored;

  ProgramEffects(OpenProgram program, StoredEffects stored) {
    this.program = program;
    this.stored = stored;
  }

  /**
   * The effects of a method's body, or of every implementation of an abstract method. A call may
   * also run an override or initialise the method's class, so before you remove or move one, ask
   * {@link MethodFacts#effects}.
   */
  public MethodEffects of(MethodId method) {
    return program.reading(() -> stored.effects.ask(method.ref()));
  }

  /** The same for every method of the inputs, in parallel. */
  public SortedMap<MethodId, MethodEffects> ofInputs() {
    return program.reading(stored::ofInputs);
  }

  /** The calls that lead to the worst effect of a method; empty if it is pure. */
  public List<Trace.Step> whyNotPure(MethodId method) {
    return program.reading(() -> stored.impurities.ask(method.ref()));
  }

  /** The calls that lead to what may throw or run for ever; empty if a method always returns. */
  public List<Trace.Step> whyMayNotReturn(MethodId method) {
    return program.reading(() -> stored.noReturns.ask(method.ref()));
  }

  /**
   * The verdict of a class such as {@code a.B$C}. The first reads all the code outside the JDK.
   *
   * @throws IllegalArgumentException if the program has no such class
   */
  public ClassVerdict ofClass(String className) {
    return program.reading(() -> stored.classes.ask(className));
  }

  /** The same for every concrete class of the inputs, sorted. */
  public List<ClassVerdict> ofInputClasses() {
    return program.reading(stored::ofInputClasses);
  }

  /** A step that names a field which is not final; empty if the class is immutable. */
  public List<Trace.Step> whyNotImmutable(String className) {
    return program.reading(() -> stored.mutabilities.ask(className));
  }

  /** The way from an object of a class to a use of its identity; empty if there is none. */
  public List<Trace.Step> whyNotIdentityFree(String className) {
    return program.reading(() -> stored.identityUses.ask(className));
  }
}
