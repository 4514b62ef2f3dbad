package dev.moat.local.run;

import dev.moat.ipo.query.Facts;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Things;
import dev.moat.local.state.Value;
import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.function.BiPredicate;

/** Casts, catch blocks and {@code instanceof}, decided where the class of an object is known. */
final class TypeTests {
  private final Facts facts;
  private final Things things;
  private final BiPredicate<String, String> mayFit;

  TypeTests(Facts facts, Things things) {
    this.facts = facts;
    this.things = things;
    this.mayFit = (exact, type) -> facts.fit(exact, type) != Hierarchy.Fit.NO;
  }

  /** The part of a value that passes a cast. */
  Value cast(Value value, String type) {
    return (value.isReference() ? value : Value.VAGUE)
        .map(
            thing -> {
              if (thing.isExact()) {
                return fit(thing, type) == Hierarchy.Fit.NO ? null : thing;
              }
              boolean narrows = thing.isObject() && thing.kind() != Thing.Kind.EMPTY_ARRAY;
              return narrows ? things.beside(thing, type) : thing;
            });
  }

  /** The part of an exception that may get past a catch block. */
  Value uncaught(Value exception, String type) {
    return type.equals(Types.THROWABLE)
        ? Value.NOTHING
        : exception.map(thing -> fit(thing, type) == Hierarchy.Fit.YES ? null : thing);
  }

  Value isInstance(Value value, String type) {
    Value answer = Value.NOTHING;
    for (Thing thing : value.things()) {
      Hierarchy.Fit fit = thing.kind() == Thing.Kind.NULL ? Hierarchy.Fit.NO : fit(thing, type);
      answer =
          answer.join(
              fit == Hierarchy.Fit.MAYBE ? Value.ANY : Value.of(fit == Hierarchy.Fit.YES ? 1 : 0));
    }

    return answer.isConstant() ? answer : Value.ANY;
  }

  private Hierarchy.Fit fit(Thing thing, String type) {
    if (!thing.isExact()) {
      return Hierarchy.Fit.MAYBE;
    }
    // The rows of a matrix have other classes than the whole.
    boolean rows =
        thing.kind() == Thing.Kind.SEVERAL && thing.type().startsWith("[[") && Types.isArray(type);
    return rows ? Hierarchy.Fit.MAYBE : facts.fit(thing.type(), type);
  }

  boolean mayHave(Thing thing, FieldRef field) {
    return thing.isObject()
        && thing.kind() != Thing.Kind.EMPTY_ARRAY
        && field.mayBelongTo(thing.type(), thing.isExact(), mayFit);
  }
}
