package dev.moat.local.state;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a slot may hold: a set of things, an int that is known, or any primitive. Immutable. */
public final class Value {
  /** The name of a value that is not known to be the same as any other. */
  public static final int UNNAMED = -1;

  private static final Thing[] NO_THINGS = {};
  private static final long NOT_CONSTANT = Long.MIN_VALUE;

  /** Any primitive, or what an unusable slot holds. */
  public static final Value ANY = new Value(false, NO_THINGS, NOT_CONSTANT, UNNAMED);

  /** No reference at all, where a union starts. */
  public static final Value NOTHING = new Value(true, NO_THINGS, NOT_CONSTANT, UNNAMED);

  public static final Value NULL = of(Thing.NULL);
  public static final Value VAGUE = of(Thing.VAGUE);
  public static final Value ZERO = of(0);

  private final boolean reference;

  /** Sorted by id. */
  private final Thing[] things;

  private final long constant;
  private final int name;

  private Value(boolean reference, Thing[] things, long constant, int name) {
    this.reference = reference;
    this.things = things;
    this.constant = constant;
    this.name = name;
  }

  public static Value of(int constant) {
    return new Value(false, NO_THINGS, constant, UNNAMED);
  }

  public static Value of(Thing thing) {
    return new Value(true, new Thing[] {thing}, NOT_CONSTANT, UNNAMED);
  }

  public static Value nullable(Thing thing) {
    return new Value(true, new Thing[] {Thing.NULL, thing}, NOT_CONSTANT, UNNAMED);
  }

  /** The name that a parameter's value has, counting the receiver. */
  public static int nameOfParameter(int position) {
    return UNNAMED - 1 - position;
  }

  public boolean isReference() {
    return reference;
  }

  /** The things that it may point to. Nobody may change the array. */
  public Thing[] things() {
    return things;
  }

  public boolean isConstant() {
    return constant != NOT_CONSTANT;
  }

  public int constant() {
    return (int) constant;
  }

  /**
   * The instruction or parameter of the analysed method that yields it. Two slots with one name
   * hold the same value: a name survives a join only if every path has it, so none is left over
   * from an earlier turn of a loop.
   */
  public int name() {
    return name;
  }

  public Value named(int other) {
    return other == name ? this : new Value(reference, things, constant, other);
  }

  public boolean isNull() {
    return things.length == 1 && things[0].kind() == Thing.Kind.NULL;
  }

  public boolean isNeverNull() {
    return things.length > 0 && things[0].isObject();
  }

  /** The one object that it points to unless it is null; null if that is not known. */
  public @Nullable Thing onlyObject() {
    int first = things.length > 0 && things[0].kind() == Thing.Kind.NULL ? 1 : 0;
    return things.length == first + 1 && things[first].kind() == Thing.Kind.LATEST
        ? things[first]
        : null;
  }

  public boolean contains(Thing thing) {
    for (Thing own : things) {
      if (own.id == thing.id) {
        return true;
      }
    }
    return false;
  }

  /** Whether both are sure to be one and the same value. */
  public boolean isSameAs(Value other) {
    if (name != UNNAMED && name == other.name) {
      return true;
    }
    if (isConstant()) {
      return constant == other.constant;
    }
    return things.length == 1
        && Arrays.equals(things, other.things)
        && (isNull() || onlyObject() != null);
  }

  public Value with(Thing thing) {
    return contains(thing) ? this : join(of(thing));
  }

  /** The same value with each thing replaced, or dropped where the replacement is null. */
  public Value map(Function<Thing, @Nullable Thing> replacement) {
    // Nothing is built until a thing changes, which most often none does.
    Value mapped = null;
    for (int i = 0; i < things.length; i++) {
      Thing other = replacement.apply(things[i]);
      if (mapped == null && !things[i].equals(other)) {
        mapped = new Value(true, first(i, things), NOT_CONSTANT, UNNAMED);
      }
      mapped = mapped == null || other == null ? mapped : mapped.with(other);
    }
    return mapped == null ? this : mapped.named(name);
  }

  /** Either of two values. It is this very value if the other adds nothing. */
  @SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
  public Value join(Value other) {
    if (this == other || (other.reference && other.things.length == 0)) {
      return this;
    }
    if (reference && things.length == 0) {
      return other;
    }
    int common = name == other.name ? name : UNNAMED;
    if (reference && other.reference) {
      Thing[] union = union(things, other.things);
      return union.length == things.length
          ? named(common)
          : new Value(true, union, NOT_CONSTANT, common);
    }
    return !reference && (!isConstant() || constant == other.constant)
        ? named(common)
        : ANY.named(common);
  }

  private static Thing[] union(Thing[] left, Thing[] right) {
    if (covers(left, right)) {
      return left;
    }
    if (covers(right, left)) {
      return right;
    }
    Thing[] union = new Thing[left.length + right.length];
    int size = 0;
    for (int l = 0, r = 0; l < left.length || r < right.length; ) {
      int order =
          l == left.length ? 1 : r == right.length ? -1 : Integer.compare(left[l].id, right[r].id);
      union[size++] = order <= 0 ? left[l] : right[r];
      l += order <= 0 ? 1 : 0;
      r += order >= 0 ? 1 : 0;
    }
    return size == union.length ? union : first(size, union);
  }

  private static Thing[] first(int count, Thing[] things) {
    Thing[] first = new Thing[count];
    System.arraycopy(things, 0, first, 0, count);
    return first;
  }

  /** Near a fixed point most unions add nothing, and should allocate nothing. */
  private static boolean covers(Thing[] all, Thing[] some) {
    int found = 0;
    for (int i = 0; found < some.length && some.length - found <= all.length - i; i++) {
      found += all[i].id == some[found].id ? 1 : 0;
    }
    return found == some.length;
  }
}
