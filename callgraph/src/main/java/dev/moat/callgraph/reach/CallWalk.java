package dev.moat.callgraph.reach;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.types.context.TypedCall;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Visits calls breadth first, each once; last those that only an unknown call leads to. */
final class CallWalk {
  private static final int MAX_VISITS = 20_000;

  private final Set<CallMoves.State> seen = new HashSet<>();
  private final Deque<Visit> pending = new ArrayDeque<>();
  private final Deque<Visit> deferred = new ArrayDeque<>();
  private int visited;

  /**
   * How the walk first came to a call.
   *
   * @param at the caller's instruction
   * @param refusal why the way there is not excused, if it looks as if it could be
   */
  record Visit(
      CallMoves.State state,
      @Nullable Visit caller,
      int at,
      boolean besideUnknown,
      @Nullable String refusal) {
    Visit(CallMoves.State root) {
      this(root, null, 0, false, null);
    }

    TypedCall call() {
      return state.call();
    }

    /** Follows a move that is a call. */
    Visit then(CallMoves.Move move) {
      return new Visit(
          requireNonNull(move.next()),
          this,
          move.effect().at(),
          besideUnknown || move.effect().besideUnknown(),
          refusalOf(move));
    }

    @Nullable String refusalOf(CallMoves.Move move) {
      return refusal != null ? refusal : move.refusal();
    }

    List<AllocationFinder.Place> pathTo(int instruction) {
      Deque<AllocationFinder.Place> path = new ArrayDeque<>();
      int next = instruction;
      for (Visit visit = this; visit != null; visit = visit.caller) {
        path.addFirst(new AllocationFinder.Place(visit.call().method(), next));
        next = visit.at;
      }
      return List.copyOf(path);
    }
  }

  CallWalk(Visit start) {
    seen.add(start.state());
    pending.add(start);
  }

  void add(Visit caller, CallMoves.Move move) {
    if (move.effect().besideUnknown() && !caller.besideUnknown()) {
      deferred.add(caller.then(move));
    } else if (seen.add(requireNonNull(move.next()))) {
      pending.add(caller.then(move));
    }
  }

  @Nullable Visit next() {
    while (pending.isEmpty() && !deferred.isEmpty()) {
      Visit visit = deferred.remove();
      if (seen.add(visit.state())) {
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
