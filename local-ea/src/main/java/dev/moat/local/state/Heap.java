package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of every local thing that exists at one instruction. Immutable. */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
public final class Heap {
  public static final Heap EMPTY = new Heap(new Fields[0]);

  private static final int THINGS_PER_STEP = 8;

  private final @Nullable Fields[] fields;

  private Heap(@Nullable Fields[] fields) {
    this.fields = fields;
  }

  public boolean has(Thing thing) {
    return thing.id < fields.length && fields[thing.id] != null;
  }

  /** Whether any object of a thing's instruction exists. */
  public boolean hasAnyOf(Thing thing) {
    return has(thing) || (thing.earlier != null && has(thing.earlier));
  }

  /** Whether two values may point to one object. */
  public boolean mayAlias(Value left, Value right) {
    for (Thing one : left.things()) {
      for (Thing other : right.things()) {
        boolean local = one.isLocal() && other.isLocal();
        if (local ? one.equals(other) : isOut(one) && isOut(other) && mayShareClass(one, other)) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean mayShareClass(Thing one, Thing other) {
    return !one.isExact() || !other.isExact() || one.type().equals(other.type());
  }

  /** What a join or a copy of it costs, in instructions. */
  public int cost() {
    return fields.length / THINGS_PER_STEP;
  }

  public Fields of(Thing thing) {
    return requireNonNull(fields[thing.id]);
  }

  /** Whether unseen code may be able to reach an object. */
  public boolean isOut(Thing thing) {
    return thing.isLocal() ? of(thing).out() : thing.isObject();
  }

  public Heap with(Thing thing, Fields next) {
    if (has(thing) && fields[thing.id] == next) {
      return this;
    }
    @Nullable Fields[] copy = copyWithRoomFor(thing.id);
    copy[thing.id] = next;
    return new Heap(copy);
  }

  /** Either of two heaps. It is this very one if the other adds nothing. */
  public Heap join(Heap other) {
    @Nullable Fields[] joined = fields;
    for (int id = this == other ? -1 : other.fields.length - 1; id >= 0; id--) {
      Fields mine = id < fields.length ? fields[id] : null;
      Fields theirs = other.fields[id];
      if (theirs == mine || theirs == null) {
        continue;
      }
      Fields either = mine == null ? theirs : mine.join(theirs);
      if (either != mine) {
        joined = joined == fields ? copyWithRoomFor(id) : joined;
        joined[id] = either;
      }
    }
    return joined == fields ? this : new Heap(joined);
  }

  /** The local things that some values point to, and all that those hold. */
  public List<Thing> reach(Value... roots) {
    ArrayList<Thing> found = new ArrayList<>();
    boolean[] seen = new boolean[fields.length];
    for (Value root : roots) {
      collect(root, seen, found);
    }
    for (int i = 0; i < found.size(); i++) {
      for (Fields.Slot slot : of(found.get(i)).slots()) {
        collect(slot.value(), seen, found);
      }
    }
    return found;
  }

  private static void collect(Value value, boolean[] seen, List<Thing> found) {
    for (Thing thing : value.things()) {
      if (thing.isLocal() && !seen[thing.id]) {
        seen[thing.id] = true;
        found.add(thing);
      }
    }
  }

  /** The local things that unseen code may have, as one value. */
  public Value gone(Things things) {
    Value gone = Value.NOTHING;
    for (int id = 0; id < fields.length; id++) {
      Fields held = fields[id];
      gone = held != null && held.out() ? gone.with(things.all().get(id)) : gone;
    }
    return gone;
  }

  /** The heap of some things alone, which must hold no others. */
  public Heap retain(List<Thing> things) {
    @Nullable Fields[] kept = new Fields[fields.length];
    things.forEach(thing -> kept[thing.id] = fields[thing.id]);
    return new Heap(kept);
  }

  /** The heap in which one thing has become part of another. */
  public Heap merge(Thing from, Thing into) {
    @Nullable Fields[] next = copyWithRoomFor(into.id);
    next[into.id] = has(into) ? of(into).join(of(from)) : of(from);
    next[from.id] = null;
    for (int id = 0; id < next.length; id++) {
      Fields held = next[id];
      next[id] = held == null ? null : held.rename(from, into);
    }
    return new Heap(next);
  }

  private @Nullable Fields[] copyWithRoomFor(int id) {
    @Nullable Fields[] copy = new Fields[Math.max(fields.length, id + 1)];
    System.arraycopy(fields, 0, copy, 0, fields.length);
    return copy;
  }
}
