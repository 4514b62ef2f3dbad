package dev.moat.ipo.query;

import dev.moat.callgraph.Targets;
import dev.moat.callgraph.types.ClassSet;
import dev.moat.callgraph.types.TypeCondition;
import dev.moat.callgraph.types.Typing;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The targets of a virtual call by the classes that can reach it. The answer is unknown in the
 * tiers that make summaries.
 *
 * @param calls the instructions that the call stands for; empty if they are not known
 * @param field the field that the receivers were loaded from; null if that is not known
 */
public record TargetsByTypeFlow(
    MethodRef method, List<CallId> calls, @Nullable FieldRef field, Allowance allowance)
    implements Query<Targets> {
  /** Which conditions the answer may rest on, in a run for conditional verdicts. */
  public enum Allowance {
    NONE(Typing.SURE),
    FIELDS(Typing.GIVEN_FIELDS),
    ALL(Typing.GIVEN_RECEIVERS),

    /** All, but the run only wants to know whether there are targets, and rests on nothing. */
    PROBE(Typing.GIVEN_RECEIVERS);

    private final Typing conditions;

    Allowance(Typing conditions) {
      this.conditions = conditions;
    }
  }

  TargetsByTypeFlow(Decoder in) {
    this(
        in.method(),
        in.list(() -> CallId.read(in)),
        in.flag() ? in.field() : null,
        Allowance.values()[in.integer()]);
  }

  /** The targets that type flow finds, or else those that are known already. */
  public Targets narrow(Targets known, Facts facts) {
    if ((calls.isEmpty() && field == null) || known.isSingle()) {
      return known;
    }
    Targets typed = facts.ask(known.known() ? with(Allowance.NONE) : this);
    return typed.known() ? typed : known;
  }

  public TargetsByTypeFlow with(Allowance other) {
    return new TargetsByTypeFlow(method, calls, field, other);
  }

  /** What the answers to some queries rest on. */
  public static List<TypeCondition> conditionsOf(
      Collection<Query<?>> queries, QuerySource program) {
    Set<TypeCondition> conditions = new LinkedHashSet<>();
    for (Query<?> query : queries) {
      if (query instanceof TargetsByTypeFlow typed && typed.allowance != Allowance.PROBE) {
        conditions.addAll(typed.conditions(program));
      }
    }
    return List.copyOf(conditions);
  }

  /**
   * Whether a condition would answer one of some queries.
   *
   * @param forSites false if only captures could gain, for which only conditions on fields are made
   */
  public static boolean anyGains(
      Collection<Query<?>> queries, boolean forSites, QuerySource program) {
    for (Query<?> query : queries) {
      if (query instanceof TargetsByTypeFlow typed
          && typed.allowance != Allowance.NONE
          && (forSites || typed.method.resultType() != null)
          && !(forSites ? typed : typed.with(Allowance.FIELDS)).conditions(program).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private List<TypeCondition> conditions(QuerySource program) {
    return evaluate(program).known() ? receivers(program).conditions() : List.of();
  }

  @Override
  public Targets evaluate(QuerySource program) {
    return program.typeFlow().targets(receivers(program), method);
  }

  private ClassSet receivers(QuerySource program) {
    Typing typing = program.typing();
    return typing == null
        ? ClassSet.SATURATED
        : program.typeFlow().receivers(calls, field, typing.atMost(allowance.conditions));
  }

  @Override
  public void write(Encoder out) {
    out.method(method).list(calls, call -> call.write(out)).flag(field != null);
    (field == null ? out : out.field(field)).number(allowance.ordinal());
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    evaluate(program).write(out);
  }

  @Override
  public String describeChange() {
    return "other classes reach a call of " + method;
  }

  @Override
  public boolean readsMethod() {
    return true;
  }
}
