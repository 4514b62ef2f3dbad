package dev.moat.callgraph.reach;

import dev.moat.callgraph.Dispatcher;
import dev.moat.program.Program;
import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a call may allocate. Summaries cannot tell, since they leave out what no caller can
 * see, so this walks the code itself. Not thread-safe.
 *
 * <p>Every allocating instruction of the inputs is reported. A call from there into other code is
 * reported once, with the nearest allocation under it: nobody can act on the rest.
 */
public final class AllocationFinder {
  private static final int MAX_VISITS = 20_000;

  private final Program program;
  private final AllocationEffects effects;

  /** Why an instruction counts, the most telling first. */
  public enum Kind {
    OBJECT,
    LAMBDA,
    NATIVE_CODE,
    UNKNOWN_CODE,
    LIMIT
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
   *     AllocationEffect.Call#besideUnknown}
   */
  public record Found(
      Kind kind,
      String subject,
      List<Place> path,
      @Nullable MethodRef callee,
      boolean besideUnknown) {
    Found(Kind kind, Place place) {
      this(kind, AllocationEffects.name(place.method()), List.of(place), null, false);
    }
  }

  /** How the walk first came to a call. */
  private record Visit(TypedCall typedCall, @Nullable Visit caller, int at, boolean besideUnknown) {
    Visit then(AllocationEffect.Call call) {
      return new Visit(call.target(), this, call.at(), besideUnknown || call.besideUnknown());
    }

    List<Place> pathTo(int instruction) {
      Deque<Place> path = new ArrayDeque<>();
      int next = instruction;
      for (Visit visit = this; visit != null; visit = visit.caller) {
        path.addFirst(new Place(visit.typedCall.member().ref(), next));
        next = visit.at;
      }
      return List.copyOf(path);
    }
  }

  public AllocationFinder(Program program, Dispatcher dispatcher, Exemptions exemptions) {
    this.program = program;
    this.effects = new AllocationEffects(program.hierarchy(), dispatcher, exemptions);
  }

  /** What the body of a method may allocate, the nearest first. */
  public List<Found> under(MethodRef method) {
    Member member = program.declaration(method);
    TypedCall root = member == null ? null : new TypedCall(member, List.of());
    if (root == null || !root.hasCode()) {
      Kind kind = member != null && member.isNative() ? Kind.NATIVE_CODE : Kind.UNKNOWN_CODE;
      return List.of(new Found(kind, new Place(method, Step.NOWHERE)));
    }
    Map<Place, Found> found = new LinkedHashMap<>();
    Walk walk = new Walk(new Visit(root, null, 0, false));
    for (Visit visit = walk.next(); visit != null; visit = walk.next()) {
      boolean own = visit.caller() == null || isInput(visit.typedCall());
      for (AllocationEffect effect : effects.of(visit.typedCall())) {
        Place place = new Place(visit.typedCall().member().ref(), effect.at());
        Found cost = own && !found.containsKey(place) ? costOf(visit, effect) : null;
        if (cost != null) {
          found.put(place, cost);
        }
        if (effect instanceof AllocationEffect.Call call) {
          walk.add(visit, call);
        }
      }
    }
    List<Found> all = new ArrayList<>(found.values());
    if (walk.isCutShort()) {
      all.add(new Found(Kind.LIMIT, new Place(method, 0)));
    }
    return all;
  }

  private @Nullable Found costOf(Visit visit, AllocationEffect effect) {
    if (effect instanceof AllocationEffect.Call call) {
      return isInput(call.target()) ? null : nearest(visit.then(call));
    }
    AllocationEffect.Cost cost = (AllocationEffect.Cost) effect;
    return new Found(
        cost.kind(), cost.subject(), visit.pathTo(cost.at()), cost.callee(), visit.besideUnknown());
  }

  /** The first sure allocation outside the inputs, or else the first possible one. */
  private @Nullable Found nearest(Visit start) {
    Found doubt = null;
    Walk walk = new Walk(start);
    for (Visit visit = walk.next(); visit != null; visit = walk.next()) {
      for (AllocationEffect effect : effects.of(visit.typedCall())) {
        if (effect instanceof AllocationEffect.Call call
            && !call.besideUnknown()
            && !isInput(call.target())) {
          walk.add(visit, call);
        } else if (effect instanceof AllocationEffect.Cost cost
            && (cost.kind() == Kind.OBJECT || cost.kind() == Kind.LAMBDA)) {
          return costOf(visit, cost);
        } else if (effect instanceof AllocationEffect.Cost && doubt == null) {
          doubt = costOf(visit, effect);
        }
      }
    }
    return doubt;
  }

  private boolean isInput(TypedCall typedCall) {
    return program.reported().containsKey(typedCall.member().ref().owner());
  }

  /** Visits calls breadth first, each once; last those that only an unknown call leads to. */
  private static final class Walk {
    private final Set<TypedCall> seen = new HashSet<>();
    private final Deque<Visit> pending = new ArrayDeque<>();
    private final Deque<Visit> deferred = new ArrayDeque<>();
    private int visited;

    Walk(Visit start) {
      seen.add(start.typedCall());
      pending.add(start);
    }

    void add(Visit caller, AllocationEffect.Call call) {
      if (call.besideUnknown() && !caller.besideUnknown()) {
        deferred.add(caller.then(call));
      } else if (seen.add(call.target())) {
        pending.add(caller.then(call));
      }
    }

    @Nullable Visit next() {
      while (pending.isEmpty() && !deferred.isEmpty()) {
        Visit visit = deferred.remove();
        if (seen.add(visit.typedCall())) {
          pending.add(visit);
        }
      }
      return visited++ < MAX_VISITS ? pending.poll() : null;
    }

    /** What lies behind an unknown call has a finding already, or a rule of its own. */
    boolean isCutShort() {
      return pending.stream().anyMatch(visit -> !visit.besideUnknown());
    }
  }
}
