package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.MethodContext;
import dev.moat.ipo.Engine;
import dev.moat.ipo.trace.TraceStep;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The effects of methods and calls. To start a class initialiser is no effect if it is
 * <em>quiet</em>: it is pure but for its class's own static fields, so that no program can tell
 * when it ran. Thread-safe.
 */
public final class EffectAnalysis {
  private static final int MAX_INITIALISERS = 64;
  private static final List<String> ANYTHING = List.of("*");

  private final Engine engine;
  private final EffectSolver solver;
  private final Map<String, Optional<Supplier<List<TraceStep>>>> noises = new ConcurrentHashMap<>();

  /** See {@code Purity} in the API. */
  public enum Grade {
    PURE,
    READ_ONLY,
    IMPURE
  }

  /**
   * See {@code MethodEffects} in the API.
   *
   * @param cause finds the steps to the worst effect
   * @param noReturn finds those to what may throw or run for ever
   */
  public record Outcome(
      Grade grade,
      List<String> reads,
      List<String> writes,
      List<String> modifies,
      boolean alwaysReturns,
      Supplier<List<TraceStep>> cause,
      Supplier<List<TraceStep>> noReturn) {
    public static Outcome unknown(Supplier<List<TraceStep>> cause) {
      return new Outcome(Grade.IMPURE, ANYTHING, ANYTHING, ANYTHING, false, cause, cause);
    }

    /** Whether no unknown code runs, and so nothing waits on a monitor or asks who holds it. */
    public boolean isKnown() {
      return !reads.equals(ANYTHING);
    }
  }

  public EffectAnalysis(Engine engine) {
    this.engine = engine;
    this.solver = new EffectSolver(engine);
  }

  /** The effects of a method's body, or of all implementations of an abstract one. */
  public Outcome of(Member method) {
    MethodContext context = MethodContext.of(method.ref());
    return outcome(
        List.of(context),
        !method.isStatic(),
        method.ref(),
        () -> new Termination(engine).obstacle(context));
  }

  /**
   * The effects of a call instruction with some targets, and of the initialisers that it starts.
   */
  public Outcome ofCall(Code caller, int at, List<MethodContext> targets, boolean mayBeOnNull) {
    for (String name : ClassInitialisers.triggeredAt(engine.program(), caller, at)) {
      Supplier<List<TraceStep>> noise =
          ClassInitialisers.hasBegun(engine.program(), name, caller.method()) ? null : noise(name);
      if (noise != null) {
        return Outcome.unknown(noise);
      }
    }
    List<TraceStep> onNull =
        mayBeOnNull || (targets.isEmpty() && caller.instruction(at) instanceof MethodInsnNode)
            ? List.of(new TraceStep(caller.method(), at, "its receiver may be null"))
            : List.of();
    if (caller.instruction(at) instanceof MethodInsnNode call
        && Types.isArray(call.owner)
        && call.name.equals("clone")) {
      return new Outcome(
          Grade.READ_ONLY,
          List.of(SideEffect.ELEMENTS),
          List.of(),
          List.of(),
          onNull.isEmpty(),
          () -> List.of(new TraceStep(caller.method(), at, "reads an array element")),
          () -> onNull);
    }
    Termination termination = new Termination(engine);
    return outcome(
        targets,
        caller.instruction(at).getOpcode() != Opcodes.INVOKESTATIC,
        caller.method(),
        () ->
            !onNull.isEmpty()
                ? onNull
                : targets.stream()
                    .map(termination::obstacle)
                    .filter(steps -> !steps.isEmpty())
                    .findFirst()
                    .orElseGet(() -> termination.obstacleInInitialisers(caller, at)));
  }

  private Outcome outcome(
      List<MethodContext> targets,
      boolean hasReceiver,
      MethodRef running,
      Supplier<List<TraceStep>> termination) {
    SortedMap<SideEffect, EffectContext> sources = new TreeMap<>(SideEffect.WORST_FIRST);
    SortedSet<String> modifies = new TreeSet<>();
    for (MethodContext target : targets) {
      EffectContext context = new EffectContext(target, true);
      solver
          .summary(context)
          .effects
          .forEach(
              (effect, on) -> {
                sources.putIfAbsent(effect, context);
                if (effect.kind().compareTo(SideEffect.Kind.READ) < 0) {
                  addNames(on, hasReceiver, modifies);
                }
              });
    }
    for (Map.Entry<SideEffect, EffectContext> source : sources.entrySet()) {
      SideEffect effect = source.getKey();
      if (effect.equals(SideEffect.UNKNOWN)) {
        return Outcome.unknown(trace(source.getValue(), effect));
      }
      Supplier<List<TraceStep>> noise =
          effect.kind() != SideEffect.Kind.INITIALISE
                  || ClassInitialisers.hasBegun(engine.program(), effect.subject(), running)
              ? null
              : noise(effect.subject());
      if (noise != null) {
        return Outcome.unknown(chain(trace(source.getValue(), effect), noise));
      }
    }
    sources.keySet().removeIf(effect -> effect.kind() == SideEffect.Kind.INITIALISE);
    List<TraceStep> noReturn = termination.get();
    return new Outcome(
        sources.isEmpty() ? Grade.PURE : modifies.isEmpty() ? Grade.READ_ONLY : Grade.IMPURE,
        subjects(sources.keySet(), EnumSet.of(SideEffect.Kind.READ, SideEffect.Kind.VOLATILE_READ)),
        subjects(sources.keySet(), EnumSet.of(SideEffect.Kind.WRITE)),
        List.copyOf(modifies),
        noReturn.isEmpty(),
        sources.isEmpty()
            ? List::of
            : trace(requireNonNull(sources.get(sources.firstKey())), sources.firstKey()),
        () -> noReturn);
  }

  private static void addNames(ObjectPaths objects, boolean hasReceiver, Set<String> names) {
    names.addAll(objects.shared() ? ANYTHING : List.of());
    objects
        .paths()
        .keySet()
        .forEach(
            end ->
                names.add(
                    Member.parameterName(hasReceiver, end.parameter())
                        + (end.last() == null ? "" : ".*")));
  }

  private static List<String> subjects(Set<SideEffect> effects, Set<SideEffect.Kind> kinds) {
    return effects.stream()
        .filter(effect -> kinds.contains(effect.kind()))
        .map(SideEffect::subject)
        .distinct()
        .sorted()
        .toList();
  }

  /** Why the initialiser of a class is not quiet; null if it is. */
  private @Nullable Supplier<List<TraceStep>> noise(String className) {
    Optional<Supplier<List<TraceStep>>> known = noises.get(className);
    if (known == null) {
      known = Optional.ofNullable(noise(className, new HashMap<>()));
      noises.put(className, known);
    }
    return known.orElse(null);
  }

  /**
   * Initialisers that start each other see different values, depending on which comes first.
   *
   * @param quiet false for those under way
   */
  private @Nullable Supplier<List<TraceStep>> noise(String className, Map<String, Boolean> quiet) {
    EffectContext initialiser = EffectContext.completeOf(ClassInitialisers.of(className));
    Boolean known = quiet.putIfAbsent(className, false);
    if (known != null || quiet.size() > MAX_INITIALISERS) {
      return Boolean.TRUE.equals(known)
          ? null
          : () ->
              List.of(
                  new TraceStep(
                      initialiser.method(),
                      Step.NOWHERE,
                      "is one of a cycle, or of too long a chain, of class initialisers"));
    }
    SortedSet<SideEffect> effects = new TreeSet<>(SideEffect.WORST_FIRST);
    effects.addAll(solver.summary(initialiser).effects.keySet());
    for (SideEffect effect : effects) {
      if (effect.kind() != SideEffect.Kind.INITIALISE && !effect.isOnStaticOf(className)) {
        return trace(initialiser, effect);
      }
      Supplier<List<TraceStep>> noise =
          effect.kind() == SideEffect.Kind.INITIALISE ? noise(effect.subject(), quiet) : null;
      if (noise != null) {
        return chain(trace(initialiser, effect), noise);
      }
    }
    for (String above : ClassInitialisers.triggeredBy(engine.program(), className)) {
      Supplier<List<TraceStep>> noise = above.equals(className) ? null : noise(above, quiet);
      if (noise != null) {
        return noise;
      }
    }
    quiet.put(className, true);
    return null;
  }

  private Supplier<List<TraceStep>> trace(EffectContext context, SideEffect effect) {
    return () -> EffectTracer.trace(engine, solver, context, effect);
  }

  private static Supplier<List<TraceStep>> chain(
      Supplier<List<TraceStep>> first, Supplier<List<TraceStep>> second) {
    return () -> Stream.concat(first.get().stream(), second.get().stream()).toList();
  }
}
