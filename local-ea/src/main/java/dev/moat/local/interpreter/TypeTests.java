package dev.moat.local.interpreter;

import dev.moat.ipo.query.Facts;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.ObjectTable;
import dev.moat.program.Hierarchy;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.function.BiPredicate;

/** Casts, catch blocks and {@code instanceof}, decided where the class of an object is known. */
final class TypeTests {
  private final Facts facts;
  private final ObjectTable objects;
  private final BiPredicate<String, String> mayFit;

  TypeTests(Facts facts, ObjectTable objects) {
    this.facts = facts;
    this.objects = objects;
    this.mayFit = (exact, type) -> facts.fit(exact, type) != Hierarchy.Fit.NO;
  }

  /** The part of a value that passes a cast. */
  AbstractValue cast(AbstractValue value, String type) {
    return (value.isReference() ? value : AbstractValue.UNTRACKED)
        .map(
            object -> {
              if (object.isExact()) {
                return fit(object, type) == Hierarchy.Fit.NO ? null : object;
              }
              boolean narrows =
                  object.isObject() && object.kind() != AbstractObject.Kind.EMPTY_ARRAY;
              return narrows ? objects.fromSameSource(object, type) : object;
            });
  }

  /** The part of an exception that may get past a catch block. */
  AbstractValue uncaught(AbstractValue exception, String type) {
    return type.equals(Types.THROWABLE)
        ? AbstractValue.NOTHING
        : exception.map(object -> fit(object, type) == Hierarchy.Fit.YES ? null : object);
  }

  AbstractValue isInstance(AbstractValue value, String type) {
    AbstractValue answer = AbstractValue.NOTHING;
    for (AbstractObject object : value.objects()) {
      Hierarchy.Fit fit =
          object.kind() == AbstractObject.Kind.NULL ? Hierarchy.Fit.NO : fit(object, type);
      answer =
          answer.join(
              fit == Hierarchy.Fit.MAYBE
                  ? AbstractValue.ANY
                  : AbstractValue.of(fit == Hierarchy.Fit.YES ? 1 : 0));
    }

    return answer.isConstant() ? answer : AbstractValue.ANY;
  }

  private Hierarchy.Fit fit(AbstractObject object, String type) {
    if (!object.isExact()) {
      return Hierarchy.Fit.MAYBE;
    }
    // The rows of a matrix have other classes than the whole.
    boolean rows =
        object.kind() == AbstractObject.Kind.SUMMARY
            && object.type().startsWith("[[")
            && Types.isArray(type);
    return rows ? Hierarchy.Fit.MAYBE : facts.fit(object.type(), type);
  }

  boolean mayHave(AbstractObject object, FieldRef field) {
    return object.isObject()
        && object.kind() != AbstractObject.Kind.EMPTY_ARRAY
        && field.mayBelongTo(object.type(), object.isExact(), mayFit);
  }
}
