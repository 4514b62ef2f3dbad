package dev.moat.local.state;

import dev.moat.program.symbol.FieldRef;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The fields of one local object. Immutable. A field without a slot is still zero or null.
 *
 * @param opaque whether code that was not interpreted may have written it, so that its primitives
 *     are unknown and any reference may be null
 * @param escaped whether unseen code may have it, and so may have stored anything in it
 * @param length that of an array
 */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
public record ObjectFields(Slot[] slots, boolean opaque, boolean escaped, AbstractValue length) {
  /** Stands for the store of a slot that more than one instruction may have filled. */
  public static final int SEVERAL_STORES = -1;

  private static final Slot[] NO_SLOTS = {};

  public static final ObjectFields BLANK =
      new ObjectFields(NO_SLOTS, false, false, AbstractValue.ANY);
  public static final ObjectFields OPAQUE =
      new ObjectFields(NO_SLOTS, true, false, AbstractValue.ANY);
  public static final ObjectFields ESCAPED =
      new ObjectFields(NO_SLOTS, true, true, AbstractValue.ANY);

  /**
   * A field and its value.
   *
   * @param store the analysed method's instruction that filled it, or under which a callee did
   */
  public record Slot(FieldRef field, AbstractValue value, int store) {
    Slot join(AbstractValue other, int otherStore) {
      AbstractValue either = value.join(other);
      int common = store == otherStore ? store : SEVERAL_STORES;
      return either == value && common == store ? this : new Slot(field, either, common);
    }

    Slot orInitial() {
      return join(value.isReference() ? AbstractValue.NULL : AbstractValue.ZERO, SEVERAL_STORES);
    }
  }

  public static ObjectFields array(AbstractValue length) {
    return new ObjectFields(NO_SLOTS, false, false, length.named(AbstractValue.UNNAMED));
  }

  public @Nullable Slot slot(FieldRef field) {
    int index = indexOf(field);
    return index < 0 ? null : slots[index];
  }

  /** Whether a boolean field has been given a value that is still known. */
  public boolean hasKnownFlag() {
    return !opaque
        && Arrays.stream(slots)
            .anyMatch(slot -> slot.field().descriptor().equals("Z") && slot.value().isConstant());
  }

  /** The fields after a strong update: a store that is sure to hit this very object. */
  public ObjectFields replace(Slot slot) {
    int index = indexOf(slot.field());
    Slot[] next = new Slot[index < 0 ? slots.length + 1 : slots.length];
    System.arraycopy(slots, 0, next, 0, slots.length);
    next[index < 0 ? slots.length : index] = slot;
    return new ObjectFields(next, opaque, escaped, length);
  }

  /** The fields after a weak update: a store that may or may not hit this object. */
  public ObjectFields add(Slot slot) {
    Slot old = slot(slot.field());
    Slot either = old == null ? slot.orInitial() : old.join(slot.value(), SEVERAL_STORES);
    return either == old ? this : replace(either);
  }

  public ObjectFields asOpaque() {
    return opaque ? this : new ObjectFields(slots, true, escaped, length);
  }

  public ObjectFields asEscaped() {
    return escaped ? this : new ObjectFields(slots, true, true, length);
  }

  /** The join of two states. It is this very instance if the other adds nothing. */
  ObjectFields join(ObjectFields other) {
    if (this == other) {
      return this;
    }
    ObjectFields joined = this;
    for (Slot slot : slots) {
      Slot theirs = other.slot(slot.field());
      Slot either = theirs == null ? slot.orInitial() : slot.join(theirs.value(), theirs.store());
      joined = either == slot ? joined : joined.replace(either);
    }
    for (Slot theirs : other.slots) {
      joined = indexOf(theirs.field()) < 0 ? joined.replace(theirs.orInitial()) : joined;
    }
    AbstractValue either = length.join(other.length);
    return either == length && (opaque || !other.opaque) && (escaped || !other.escaped)
        ? joined
        : new ObjectFields(joined.slots, opaque || other.opaque, escaped || other.escaped, either);
  }

  ObjectFields rename(AbstractObject from, AbstractObject to) {
    ObjectFields renamed = this;
    for (Slot slot : slots) {
      if (slot.value().contains(from)) {
        AbstractValue value = slot.value().map(object -> object.equals(from) ? to : object);
        renamed = renamed.replace(new Slot(slot.field(), value, slot.store()));
      }
    }
    return renamed;
  }

  private int indexOf(FieldRef field) {
    for (int i = 0; i < slots.length; i++) {
      if (slots[i].field().equals(field)) {
        return i;
      }
    }
    return -1;
  }
}
