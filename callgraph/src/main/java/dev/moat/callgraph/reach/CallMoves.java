package dev.moat.callgraph.reach;

import dev.moat.callgraph.reach.steady.Excuse;
import dev.moat.callgraph.reach.steady.SteadyState;
import dev.moat.callgraph.reach.steady.Warmth;
import dev.moat.callgraph.types.context.ContextTypes;
import dev.moat.callgraph.types.context.TypedBody;
import dev.moat.callgraph.types.context.TypedCall;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The edges of the search under one method: the effects of each call, less what is exempt on the
 * way by which the search came there. Not thread-safe.
 */
final class CallMoves {
  private final ContextTypes types;
  private final AllocationEffects effects;
  private final List<Exemptions.Confined> confined;
  private final SteadyState.@Nullable Root steady;
  private final Map<State, List<Move>> known = new HashMap<>();

  /**
   * A node of the search.
   *
   * @param scopes the numbers of the confined exemptions that hold here
   */
  record State(TypedCall call, Warmth warmth, Set<Integer> scopes) {}

  /**
   * An effect.
   *
   * @param next the callee, if the effect is a call that is not excused
   * @param excuse why a warm program does not have the effect, if it does not
   * @param refusal why it has no excuse, if it looks as if it had
   */
  record Move(
      AllocationEffect effect,
      @Nullable State next,
      @Nullable Excuse excuse,
      @Nullable String refusal) {
    /** Whether the instruction itself makes an object, and has no excuse. */
    boolean allocates() {
      return excuse == null && effect instanceof AllocationEffect.Cost cost && cost.kind().isSure();
    }
  }

  CallMoves(
      ContextTypes types,
      AllocationEffects effects,
      List<Exemptions.Confined> confined,
      @Nullable SteadyState steady) {
    this.types = types;
    this.effects = effects;
    this.confined = confined;
    this.steady = steady == null ? null : steady.new Root();
  }

  State start(TypedCall root) {
    return new State(root, steady == null ? Warmth.NONE : Warmth.at(root.member()), Set.of());
  }

  /** Whether the moves that were given stand. If not, they are forgotten. */
  boolean settle() {
    boolean changed = steady != null && steady.learn();
    if (changed) {
      known.clear();
    }
    return !changed;
  }

  /** In the order of the code. */
  List<Move> from(State state) {
    return known.computeIfAbsent(state, this::read);
  }

  private List<Move> read(State state) {
    TypedBody body = types.body(state.call());
    if (body == null) {
      return List.of(new Move(effects.of(state.call()).get(0), null, null, null));
    }
    SteadyState.Judged judged = steady == null ? null : steady.judge(body, state.warmth());
    List<Move> moves = new ArrayList<>();
    for (AllocationEffect effect : effects.of(state.call())) {
      Set<Integer> scopes = scopesAt(state, body, effect.at());
      if (!isExempt(body, effect, scopes)) {
        moves.add(move(body, effect, scopes, judged));
      }
    }
    return moves;
  }

  private Move move(
      TypedBody body,
      AllocationEffect effect,
      Set<Integer> scopes,
      SteadyState.@Nullable Judged judged) {
    int at = effect.at();
    TypedCall target = effect instanceof AllocationEffect.Call call ? call.target() : null;
    if (judged == null) {
      return new Move(
          effect, target == null ? null : new State(target, Warmth.NONE, scopes), null, null);
    }
    MethodRef callee = effect.callee();
    Excuse excuse = judged.excuse(at);
    excuse = excuse != null || callee == null ? excuse : judged.excuseCallOf(callee);
    if (excuse == null
        && effect instanceof AllocationEffect.Cost cost
        && cost.kind() == AllocationFinder.Kind.UNKNOWN_CODE
        && callee != null) {
      excuse = effects.trust(body, at, callee);
    }
    State next = null;
    if (excuse == null && target != null) {
      TypedCall warm = judged.target(at, target);
      next = new State(warm, judged.under(at, warm), scopes);
    }
    return new Move(effect, next, excuse, judged.refusal(at));
  }

  private Set<Integer> scopesAt(State state, TypedBody body, int at) {
    return confined.isEmpty()
        ? Set.of()
        : IntStream.range(0, confined.size())
            .filter(
                i ->
                    state.scopes().contains(i)
                        || confined.get(i).under().test(state.call().method())
                        || SteadyState.isCallOn(body, at, confined.get(i).on()))
            .boxed()
            .collect(Collectors.toSet());
  }

  private boolean isExempt(TypedBody body, AllocationEffect effect, Set<Integer> scopes) {
    for (int i = 0; i < confined.size(); i++) {
      if (scopes.contains(i) || confined.get(i).at().test(body.call().method())) {
        MethodRef named =
            body.instruction(effect.at()) instanceof MethodInsnNode call
                ? effects.declared(MethodRef.of(call))
                : null;
        if (Stream.of(named, effect.callee())
            .filter(Objects::nonNull)
            .map(effects::declared)
            .anyMatch(confined.get(i).called())) {
          return true;
        }
      }
    }
    return false;
  }
}
