package dev.moat.local.state;

import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a slot may hold: a set of abstract objects, an int that is known, or any primitive.
 * Immutable.
 */
public final class AbstractValue {
  /** The name of a value that is not known to be the same as any other. */
  public static final int UNNAMED = -1;

  private static final AbstractObject[] NO_OBJECTS = {};
  private static final long NOT_CONSTANT = Long.MIN_VALUE;

  /** Any primitive, or what an unusable slot holds. */
  public static final AbstractValue ANY =
      new AbstractValue(false, NO_OBJECTS, NOT_CONSTANT, UNNAMED);

  /** No reference at all, where a union starts. */
  public static final AbstractValue NOTHING =
      new AbstractValue(true, NO_OBJECTS, NOT_CONSTANT, UNNAMED);

  public static final AbstractValue NULL = of(AbstractObject.NULL);
  public static final AbstractValue UNTRACKED = of(AbstractObject.UNTRACKED);
  public static final AbstractValue ZERO = of(0);

  private final boolean reference;

  /** Sorted by id. */
  private final AbstractObject[] objects;

  private final long constant;
  private final int name;

  private AbstractValue(boolean reference, AbstractObject[] objects, long constant, int name) {
    this.reference = reference;
    this.objects = objects;
    this.constant = constant;
    this.name = name;
  }

  public static AbstractValue of(int constant) {
    return new AbstractValue(false, NO_OBJECTS, constant, UNNAMED);
  }

  public static AbstractValue of(AbstractObject object) {
    return new AbstractValue(true, new AbstractObject[] {object}, NOT_CONSTANT, UNNAMED);
  }

  public static AbstractValue nullable(AbstractObject object) {
    return new AbstractValue(
        true, new AbstractObject[] {AbstractObject.NULL, object}, NOT_CONSTANT, UNNAMED);
  }

  /** The name that a parameter's value has, counting the receiver. */
  public static int nameOfParameter(int position) {
    return UNNAMED - 1 - position;
  }

  public boolean isReference() {
    return reference;
  }

  /** The objects that it may point to. Nobody may change the array. */
  public AbstractObject[] objects() {
    return objects;
  }

  public boolean isConstant() {
    return constant != NOT_CONSTANT;
  }

  public int constant() {
    return (int) constant;
  }

  /**
   * Its value number: the instruction or parameter of the analysed method that yields it. Two slots
   * with one name hold the same value: a name survives a join only if every path has it, so none is
   * left over from an earlier iteration of a loop.
   */
  public int name() {
    return name;
  }

  public AbstractValue named(int other) {
    return other == name ? this : new AbstractValue(reference, objects, constant, other);
  }

  public boolean isNull() {
    return objects.length == 1 && objects[0].kind() == AbstractObject.Kind.NULL;
  }

  public boolean isNeverNull() {
    return objects.length > 0 && objects[0].isObject();
  }

  /** The one object that it points to unless it is null; null if that is not known. */
  public @Nullable AbstractObject onlyObject() {
    int first = objects.length > 0 && objects[0].kind() == AbstractObject.Kind.NULL ? 1 : 0;
    return objects.length == first + 1 && objects[first].kind() == AbstractObject.Kind.RECENT
        ? objects[first]
        : null;
  }

  public boolean contains(AbstractObject object) {
    for (AbstractObject own : objects) {
      if (own.id == object.id) {
        return true;
      }
    }
    return false;
  }

  /** Whether both are sure to be one and the same value. */
  public boolean isSameAs(AbstractValue other) {
    if (name != UNNAMED && name == other.name) {
      return true;
    }
    if (isConstant()) {
      return constant == other.constant;
    }
    return objects.length == 1
        && Arrays.equals(objects, other.objects)
        && (isNull() || onlyObject() != null);
  }

  public AbstractValue with(AbstractObject object) {
    return contains(object) ? this : join(of(object));
  }

  /** The same value with each object replaced, or dropped where the replacement is null. */
  public AbstractValue map(Function<AbstractObject, @Nullable AbstractObject> replacement) {
    // Nothing is built until an object changes, which most often none does.
    AbstractValue mapped = null;
    for (int i = 0; i < objects.length; i++) {
      AbstractObject other = replacement.apply(objects[i]);
      if (mapped == null && !objects[i].equals(other)) {
        mapped = new AbstractValue(true, first(i, objects), NOT_CONSTANT, UNNAMED);
      }
      mapped = mapped == null || other == null ? mapped : mapped.with(other);
    }
    return mapped == null ? this : mapped.named(name);
  }

  /** The join of two values. It is this very instance if the other adds nothing. */
  @SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
  public AbstractValue join(AbstractValue other) {
    if (this == other || (other.reference && other.objects.length == 0)) {
      return this;
    }
    if (reference && objects.length == 0) {
      return other;
    }
    int common = name == other.name ? name : UNNAMED;
    if (reference && other.reference) {
      AbstractObject[] union = union(objects, other.objects);
      return union.length == objects.length
          ? named(common)
          : new AbstractValue(true, union, NOT_CONSTANT, common);
    }
    return !reference && (!isConstant() || constant == other.constant)
        ? named(common)
        : ANY.named(common);
  }

  private static AbstractObject[] union(AbstractObject[] left, AbstractObject[] right) {
    if (covers(left, right)) {
      return left;
    }
    if (covers(right, left)) {
      return right;
    }
    AbstractObject[] union = new AbstractObject[left.length + right.length];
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

  private static AbstractObject[] first(int count, AbstractObject[] objects) {
    AbstractObject[] first = new AbstractObject[count];
    System.arraycopy(objects, 0, first, 0, count);
    return first;
  }

  /** Near a fixed point most unions add nothing, and should allocate nothing. */
  private static boolean covers(AbstractObject[] all, AbstractObject[] some) {
    int found = 0;
    for (int i = 0; found < some.length && some.length - found <= all.length - i; i++) {
      found += all[i].id == some[found].id ? 1 : 0;
    }
    return found == some.length;
  }
}
