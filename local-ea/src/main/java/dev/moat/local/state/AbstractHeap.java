package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of every local object that exists at one instruction. Immutable. */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
public final class AbstractHeap {
  public static final AbstractHeap EMPTY = new AbstractHeap(new ObjectFields[0]);

  private static final int OBJECTS_PER_STEP = 8;

  private final @Nullable ObjectFields[] fields;

  private AbstractHeap(@Nullable ObjectFields[] fields) {
    this.fields = fields;
  }

  public boolean has(AbstractObject object) {
    return object.id < fields.length && fields[object.id] != null;
  }

  /** Whether a recent object, or the summary object of its instruction, exists. */
  public boolean hasAnyOf(AbstractObject object) {
    return has(object) || (object.summary != null && has(object.summary));
  }

  /** Whether two values may point to one object. */
  public boolean mayAlias(AbstractValue left, AbstractValue right) {
    for (AbstractObject one : left.objects()) {
      for (AbstractObject other : right.objects()) {
        boolean local = one.isLocal() && other.isLocal();
        if (local
            ? one.equals(other)
            : hasEscaped(one) && hasEscaped(other) && mayShareClass(one, other)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean mayShareClass(AbstractObject one, AbstractObject other) {
    return !one.isExact() || !other.isExact() || one.type().equals(other.type());
  }

  /** What a join or a copy of it costs, in instructions. */
  public int cost() {
    return fields.length / OBJECTS_PER_STEP;
  }

  public ObjectFields of(AbstractObject object) {
    return requireNonNull(fields[object.id]);
  }

  /** Whether unseen code may be able to reach an object. */
  public boolean hasEscaped(AbstractObject object) {
    return object.isLocal() ? of(object).escaped() : object.isObject();
  }

  AbstractHeap with(AbstractObject object, ObjectFields next) {
    if (has(object) && fields[object.id] == next) {
      return this;
    }
    @Nullable ObjectFields[] copy = copyWithRoomFor(object.id);
    copy[object.id] = next;
    return new AbstractHeap(copy);
  }

  /** The join of two heaps. It is this very instance if the other adds nothing. */
  public AbstractHeap join(AbstractHeap other) {
    @Nullable ObjectFields[] joined = fields;
    for (int id = this == other ? -1 : other.fields.length - 1; id >= 0; id--) {
      ObjectFields mine = id < fields.length ? fields[id] : null;
      ObjectFields theirs = other.fields[id];
      if (theirs == mine || theirs == null) {
        continue;
      }
      ObjectFields either = mine == null ? theirs : mine.join(theirs);
      if (either != mine) {
        joined = joined == fields ? copyWithRoomFor(id) : joined;
        joined[id] = either;
      }
    }
    return joined == fields ? this : new AbstractHeap(joined);
  }

  /** The local objects that some values point to, and all that those hold. */
  public List<AbstractObject> reach(AbstractValue... roots) {
    ArrayList<AbstractObject> found = new ArrayList<>();
    boolean[] seen = new boolean[fields.length];
    for (AbstractValue root : roots) {
      collect(root, seen, found);
    }
    for (int i = 0; i < found.size(); i++) {
      for (ObjectFields.Slot slot : of(found.get(i)).slots()) {
        collect(slot.value(), seen, found);
      }
    }
    return found;
  }

  private static void collect(AbstractValue value, boolean[] seen, List<AbstractObject> found) {
    for (AbstractObject object : value.objects()) {
      if (object.isLocal() && !seen[object.id]) {
        seen[object.id] = true;
        found.add(object);
      }
    }
  }

  /** The local objects that unseen code may have, as one value. */
  public AbstractValue escapedObjects(ObjectTable objects) {
    AbstractValue escapedObjects = AbstractValue.NOTHING;
    for (int id = 0; id < fields.length; id++) {
      ObjectFields held = fields[id];
      escapedObjects =
          held != null && held.escaped()
              ? escapedObjects.with(objects.all().get(id))
              : escapedObjects;
    }
    return escapedObjects;
  }

  /** The heap restricted to some objects, which must hold no others. */
  AbstractHeap retain(List<AbstractObject> objects) {
    @Nullable ObjectFields[] kept = new ObjectFields[fields.length];
    objects.forEach(object -> kept[object.id] = fields[object.id]);
    return new AbstractHeap(kept);
  }

  /** The heap in which one abstract object has been merged into another. */
  AbstractHeap merge(AbstractObject from, AbstractObject into) {
    @Nullable ObjectFields[] next = copyWithRoomFor(into.id);
    next[into.id] = has(into) ? of(into).join(of(from)) : of(from);
    next[from.id] = null;
    for (int id = 0; id < next.length; id++) {
      ObjectFields held = next[id];
      next[id] = held == null ? null : held.rename(from, into);
    }
    return new AbstractHeap(next);
  }

  private @Nullable ObjectFields[] copyWithRoomFor(int id) {
    @Nullable ObjectFields[] copy = new ObjectFields[Math.max(fields.length, id + 1)];
    System.arraycopy(fields, 0, copy, 0, fields.length);
    return copy;
  }
}
