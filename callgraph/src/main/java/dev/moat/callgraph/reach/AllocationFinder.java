package dev.moat.callgraph.reach;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.reach.steady.Excuse;
import dev.moat.callgraph.reach.steady.SteadyState;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.callgraph.types.FieldWriters;
import dev.moat.callgraph.types.TypeFlow;
import dev.moat.callgraph.types.context.ContextTypes;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.Program;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.memo.MemoGraph;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.throwing.ThrowingPaths;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a call may allocate. Summaries cannot tell, since they leave out what no caller can
 * see, so this walks the code itself. Not thread-safe.
 *
 * <p>Every allocating instruction of the inputs is reported. A call from there into other code is
 * reported once, with all its causes: the methods under it that allocate, but not what they call.
 */
public final class AllocationFinder {
  private final Program program;
  private final Exemptions exemptions;
  private final ContextTypes types;
  private final AllocationEffects effects;
  private final @Nullable SteadyState steady;
  private final Map<TypedCall, Boolean> costly = new HashMap<>();

  /** Why an instruction counts, the most telling first. */
  public enum Kind {
    OBJECT,
    LAMBDA,
    NATIVE_CODE,
    UNKNOWN_CODE,
    LIMIT;

    boolean isSure() {
      return this == OBJECT || this == LAMBDA;
    }
  }

  /** An instruction. */
  public record Place(MethodRef method, int at) {}

  /**
   * One way to allocate.
   *
   * @param subject the type that is allocated, or the method that may allocate
   * @param path the calls that lead there, and then the instruction itself
   * @param callee the method that may allocate, if the instruction calls one
   * @param besideUnknown whether each way there has a call that is {@link
   *     AllocationEffect#besideUnknown}
   * @param certain whether the first instruction of the path cannot return without the last
   * @param refusal why it is not excused, if it looks like growth or first use
   */
  public record Found(
      Kind kind,
      String subject,
      List<Place> path,
      @Nullable MethodRef callee,
      boolean besideUnknown,
      boolean certain,
      @Nullable String refusal) {
    Found(Kind kind, Place place) {
      this(kind, AllocationEffects.name(place.method()), List.of(place), null, false, false, null);
    }

    private MethodRef culprit() {
      return callee != null ? callee : path.get(path.size() - 1).method();
    }
  }

  /** An instruction that may allocate, but not in a warm program, and the calls that lead there. */
  public record Excused(Excuse excuse, List<Place> path) {}

  /**
   * What lies under a method.
   *
   * @param found for each instruction of the inputs, its causes: the nearest sure one first
   */
  public record Findings(List<List<Found>> found, List<Excused> excused) {}

  /**
   * Prepares a search.
   *
   * @param receivers the classes that type flow finds for a call of the inputs in any context
   */
  public AllocationFinder(
      Dispatcher dispatcher,
      TypeFlow typeFlow,
      BiFunction<MethodRef, Integer, ClassSet> receivers,
      Exemptions exemptions) {
    this.program = dispatcher.hierarchy().program();
    this.exemptions = exemptions;
    this.types =
        new ContextTypes(
            dispatcher,
            new ContextTypes.Options(
                exemptions.throwingPaths()
                    ? new ThrowingPaths(program::find, new MemoGraph())
                    : null,
                exemptions.steadyState(),
                new FieldWriters(typeFlow, exemptions.steadyState()),
                VarHandles::shapeMadeBy,
                (method, at) ->
                    isInput(method) ? receivers.apply(method, at) : ClassSet.SATURATED));
    this.effects = new AllocationEffects(types, dispatcher, exemptions);
    this.steady = exemptions.steadyState() ? new SteadyState(types) : null;
  }

  /** What the body of a method may allocate, the nearest first. */
  public Findings under(MethodRef method) {
    Member member = program.declaration(method);
    TypedCall root = member == null ? null : new TypedCall(member, List.of());
    if (root == null || !root.hasCode()) {
      Kind kind = member != null && member.isNative() ? Kind.NATIVE_CODE : Kind.UNKNOWN_CODE;
      return new Findings(
          List.of(List.of(new Found(kind, new Place(method, Step.NOWHERE)))), List.of());
    }
    CallMoves moves = new CallMoves(types, effects, exemptions.confined(), steady);
    List<CallWalk.Visit> own = new ArrayList<>();
    CallWalk walk;
    do {
      own.clear();
      walk = new CallWalk(new CallWalk.Visit(moves.start(root)));
      for (CallWalk.Visit visit = walk.next(); visit != null; visit = walk.next()) {
        boolean isOwn = visit.caller() == null || isInput(visit.call().method());
        if (isOwn) {
          own.add(visit);
        }
        List<CallMoves.Move> all = moves.from(visit.state());
        // Shapes are costly to seek, and a library method that allocates has failed already.
        boolean failed =
            steady != null && !isOwn && all.stream().anyMatch(CallMoves.Move::allocates);
        for (CallMoves.Move move : all) {
          if (move.next() != null && (!failed || mayCallBack(move.next().call()))) {
            walk.add(visit, move);
          }
        }
      }
    } while (!moves.settle());
    Collector collector = new Collector(moves);
    own.forEach(collector::collect);
    List<List<Found>> found = new ArrayList<>();
    collector.found.values().forEach(causes -> found.add(List.copyOf(causes.values())));
    if (walk.isCutShort()) {
      found.add(List.of(new Found(Kind.LIMIT, new Place(method, 0))));
    }
    return new Findings(found, List.copyOf(collector.excused.values()));
  }

  /** Whether any result so far may rest on what is stored in a field. */
  public boolean hasReadFields() {
    return types.hasReadFields();
  }

  private boolean isInput(MethodRef method) {
    return program.reported().containsKey(method.owner());
  }

  private boolean mayCallBack(TypedCall call) {
    Predicate<String> own = type -> program.reported().containsKey(Lambda.hostOrSelf(type));
    return own.test(call.method().owner())
        || call.arguments().stream().anyMatch(argument -> argument.holds(own));
  }

  /** Whether a strict search would find anything under an effect. */
  private boolean mayCost(AllocationEffect effect) {
    return !(effect instanceof AllocationEffect.Call call)
        || costly.computeIfAbsent(call.target(), this::mayCost);
  }

  private boolean mayCost(TypedCall call) {
    CallMoves strict = new CallMoves(types, effects, List.of(), null);
    CallWalk walk = new CallWalk(new CallWalk.Visit(strict.start(call)));
    for (CallWalk.Visit visit = walk.next(); visit != null; visit = walk.next()) {
      for (CallMoves.Move move : strict.from(visit.state())) {
        if (move.next() == null) {
          return true;
        }
        walk.add(visit, move);
      }
    }
    return walk.isCutShort();
  }

  /** Charges what a settled walk has met to the instructions of the inputs. */
  private final class Collector {
    final Map<Place, Map<MethodRef, Found>> found = new LinkedHashMap<>();
    final Map<List<Object>, Excused> excused = new LinkedHashMap<>();
    private final CallMoves moves;

    Collector(CallMoves moves) {
      this.moves = moves;
    }

    void collect(CallWalk.Visit visit) {
      for (CallMoves.Move move : moves.from(visit.state())) {
        Place place = new Place(visit.call().method(), move.effect().at());
        List<Found> causes = new ArrayList<>();
        if (move.next() == null) {
          note(place, visit, move, causes);
        } else if (!isInput(move.next().call().method())) {
          search(place, visit.then(move), causes);
        }
        causes.sort(Comparator.comparing(cause -> !cause.kind().isSure()));
        for (Found cause : causes) {
          found
              .computeIfAbsent(place, key -> new LinkedHashMap<>())
              .putIfAbsent(cause.culprit(), cause);
        }
      }
    }

    private void search(Place place, CallWalk.Visit start, List<Found> causes) {
      CallWalk walk = new CallWalk(start);
      for (CallWalk.Visit visit = walk.next(); visit != null; visit = walk.next()) {
        List<CallMoves.Move> all = moves.from(visit.state());
        boolean allocates = all.stream().anyMatch(CallMoves.Move::allocates);
        for (CallMoves.Move move : all) {
          if (move.next() == null) {
            if (!allocates || move.allocates()) {
              note(place, visit, move, causes);
            }
          } else if (!allocates
              && !move.effect().besideUnknown()
              && !isInput(move.next().call().method())) {
            walk.add(visit, move);
          }
        }
      }
    }

    private void note(Place place, CallWalk.Visit visit, CallMoves.Move move, List<Found> causes) {
      int at = move.effect().at();
      if (move.excuse() != null) {
        List<Object> key = List.of(place, move.excuse());
        if (!excused.containsKey(key) && mayCost(move.effect())) {
          excused.put(key, new Excused(move.excuse(), visit.pathTo(at)));
        }
      } else if (move.effect() instanceof AllocationEffect.Cost cost) {
        causes.add(
            new Found(
                cost.kind(),
                cost.subject(),
                visit.pathTo(at),
                cost.callee(),
                visit.besideUnknown(),
                cost.kind().isSure() && isCertain(visit, at),
                visit.refusalOf(move)));
      }
    }

    private boolean isCertain(CallWalk.Visit visit, int instruction) {
      int at = instruction;
      for (CallWalk.Visit callee = visit; callee.caller() != null; callee = callee.caller()) {
        List<TypedCall> targets =
            requireNonNull(types.body(callee.caller().call())).targets(callee.at());
        if (targets == null
            || targets.size() > 1
            || requireNonNull(types.body(callee.call())).graph().mayAvoid(at)) {
          return false;
        }
        at = callee.at();
      }
      return true;
    }
  }
}
