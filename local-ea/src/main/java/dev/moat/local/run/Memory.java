package dev.moat.local.run;

import dev.moat.local.state.AbstractState;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Fields;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Things;
import dev.moat.local.state.Value;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What loads, stores and escapes do to the heap, and to the fates of its objects. */
final class Memory {
  /** The elements that get a slot each. The rest, and unknown indices, share one. */
  private static final List<FieldRef> ELEMENTS =
      IntStream.range(0, 16).mapToObj(FieldRef::element).toList();

  private final Run run;
  private final Things things;
  private final @Nullable Observer observer;

  private final AbstractState state;

  Memory(Run run) {
    this.run = run;
    this.state = run.state;
    this.things = run.things;
    this.observer = run.observer;
  }

  /** What unseen code may yield for a descriptor. */
  Value unknown(String descriptor) {
    return unknownOf(Types.ofDescriptor(descriptor));
  }

  /** The same for a type; null stands for a primitive. */
  Value unknownOf(@Nullable String type) {
    return type == null ? Value.ANY : Value.nullable(things.shared(type));
  }

  /** Whether a value may lead to an object about which something is left to learn. */
  boolean hasLocal(Value value) {
    for (Thing thing : value.things()) {
      if (thing.isLocal()
          && (observer != null
              || !state.heap().isOut(thing)
              || state.heap().of(thing).slots().length > 0)) {
        return true;
      }
    }
    return false;
  }

  boolean hasLocal(Value[] values) {
    for (Value value : values) {
      if (hasLocal(value)) {
        return true;
      }
    }
    return false;
  }

  /** Lets some objects exist that were made by code which is not interpreted. */
  void bringAbout(Thing several) {
    if (!state.heap().has(several)) {
      state.put(several, Fields.OPAQUE);
    }
  }

  /** Notes that an instruction needs to know which object a value is. */
  Value use(Value value) {
    if (value.things().length > 1) {
      note(value, Fate.Trait.ADDRESSED);
    }
    return value;
  }

  void compared(Value value) {
    note(value, Fate.Trait.COMPARED);
  }

  FieldRef element(Value array, Value index) {
    if (!index.isConstant()) {
      note(array, Fate.Trait.ADDRESSED);
    }
    return index.isConstant() && index.constant() >= 0 && index.constant() < ELEMENTS.size()
        ? ELEMENTS.get(index.constant())
        : FieldRef.ELEMENT;
  }

  Value length(Value array) {
    Value length = Value.NOTHING;
    for (Thing thing : array.things()) {
      if (thing.kind() != Thing.Kind.NULL) {
        length =
            length.join(
                thing.isLocal()
                    ? state.heap().of(thing).length()
                    : thing.kind() == Thing.Kind.EMPTY_ARRAY ? Value.ZERO : Value.ANY);
      }
    }
    return length.isConstant() ? length : Value.ANY;
  }

  Value load(Value base, FieldRef field) {
    String type = field.type();
    Value loaded = Value.NOTHING;
    for (Thing holder : base.things()) {
      if (holder.kind() == Thing.Kind.VAGUE) {
        loaded = loaded.join(type == null ? Value.ANY : Value.VAGUE);
      } else if (run.types.mayHave(holder, field)) {
        loaded =
            loaded.join(
                type == null ? loadPrimitive(holder, field) : loadReference(holder, field, type));
      }
    }
    return type == null && loaded.isReference() ? Value.ANY : loaded;
  }

  private Value loadPrimitive(Thing holder, FieldRef field) {
    if (!holder.isLocal() || state.heap().of(holder).opaque()) {
      return Value.ANY;
    }
    Fields.Slot slot = state.heap().of(holder).slot(field);
    return Arithmetic.fitting(slot == null ? Value.ZERO : slot.value(), field.descriptor());
  }

  private Value loadReference(Thing holder, FieldRef field, String type) {
    if (!holder.isLocal()) {
      String element =
          field.isElement() && Types.isArray(holder.type())
              ? Types.ofDescriptor(holder.type().substring(1))
              : null;
      return Value.nullable(things.beside(holder, element == null ? type : element));
    }
    Fields fields = state.heap().of(holder);
    Fields.Slot own = fields.slot(field);
    Value loaded = own == null ? Value.NULL : own.value();
    if (field.isElement()) {
      for (Fields.Slot slot : fields.slots()) {
        if (slot.field().equals(FieldRef.ELEMENT) || field.equals(FieldRef.ELEMENT)) {
          loaded = loaded.join(slot.value());
        }
      }
    }
    if (fields.out()) {
      return loaded.join(Value.nullable(things.shared(type)));
    }
    return fields.opaque() ? loaded.join(Value.VAGUE) : loaded;
  }

  /** The one store whose value a load is sure to get, or {@link Fields#SEVERAL_STORES}. */
  int storeSeen(Value base, FieldRef field) {
    Thing holder = base.onlyObject();
    Fields.Slot slot =
        holder == null
                || state.heap().of(holder).opaque()
                || state.heap().of(holder).slot(FieldRef.ELEMENT) != null
            ? null
            : state.heap().of(holder).slot(field);
    return slot == null || field.equals(FieldRef.ELEMENT) ? Fields.SEVERAL_STORES : slot.store();
  }

  /**
   * Stores a value. It replaces the old one only if there is no doubt about the object and the
   * field.
   *
   * @param plain whether an instruction does it, rather than a summary
   */
  void store(Value base, FieldRef field, Value value, boolean plain) {
    boolean replaces = plain && base.onlyObject() != null && !field.equals(FieldRef.ELEMENT);
    // In the heap a name could outlast its turn of a loop.
    boolean stale = value.name() >= 0 && run.routine().control().inCycle(value.name());
    Fields.Slot slot =
        new Fields.Slot(field, stale || !plain ? value.named(Value.UNNAMED) : value, run.at);
    for (Thing holder : base.things()) {
      if (!run.types.mayHave(holder, field)) {
        continue;
      }
      if (state.heap().isOut(holder)) {
        letOut(value, routeInto(holder), plain);
      }
      if (holder.isLocal()
          && (observer != null
              || !state.heap().isOut(holder)
              || state.heap().of(holder).slots().length > 0)) {
        Fields fields = state.heap().of(holder);
        state.put(holder, replaces ? fields.replace(slot) : fields.add(slot));
        if (plain || observer != null) {
          hold(holder, value);
        }
      }
    }
  }

  private void hold(Thing holder, Value value) {
    for (Thing held : value.things()) {
      if (held.isLocal()) {
        held.fate().holders().add(holder.fate());
        if (observer != null) {
          observer.keeps(run.at, held);
        }
      }
    }
  }

  private static Route routeInto(Thing holder) {
    if (holder.isLocal()) {
      return Route.first(holder.fate().routes() & ~(Route.RETURN.bit() | Route.THROW.bit()));
    }
    return holder.kind() == Thing.Kind.PASSED ? Route.PARAM : Route.STATIC;
  }

  /**
   * Gives objects to unseen code. What they held is forgotten, unless an observer wants to know.
   */
  void letOut(Value value, Route route, boolean plain) {
    if (!hasLocal(value)) {
      return;
    }
    List<Thing> leaving = state.heap().reach(value);
    run.spend(leaving.size());
    if (!state.permitsEscape(leaving)) {
      return;
    }
    for (Thing thing : leaving) {
      thing.fate().leave(route);
      if (plain) {
        thing.fate().note(Fate.Trait.PLAINLY_OUT);
      }
      state.put(thing, observer == null ? Fields.GONE : state.heap().of(thing).asOut());
      if (observer != null) {
        observer.keeps(run.at, thing);
        observer.leaves(
            run.at,
            thing,
            route,
            plain && run.depth == 0 && thing.equals(value.onlyObject()) && value.isNeverNull());
      }
      run.lose(thing.fate());
    }
  }

  /** Gives objects to the analysed method's caller, as it ends. */
  void handBack(Value value, Route route) {
    for (Thing thing : state.heap().reach(value)) {
      thing.fate().leave(route);
      if (observer != null) {
        observer.keeps(run.at, thing);
        observer.leaves(run.at, thing, route, false);
      }
    }
  }

  /** Notes a write that an instruction does. */
  void written(Value value) {
    touch(value, Touch.WRITE.bit());
  }

  /** Touches objects and, as the packed set says, all that they hold. */
  void touch(Value value, int touches) {
    int deep = Touch.forContents(touches);
    for (Thing thing : value.things()) {
      if (thing.isLocal()) {
        touch(thing, touches);
      }
      if (observer != null && state.heap().isOut(thing) && Touch.WRITE.in(touches | deep)) {
        observer.writesOutside(run.at);
      }
    }
    if (deep != 0) {
      contents(value).forEach(thing -> touch(thing, deep));
    }
  }

  private void touch(Thing thing, int touches) {
    thing.fate().touch(touches);
    if (observer != null) {
      observer.touches(run.at, thing, touches & Touch.ALL);
    }
  }

  /** The local things that objects hold, at any depth. */
  List<Thing> contents(Value value) {
    List<Value> held = new ArrayList<>();
    for (Thing thing : value.things()) {
      if (thing.isLocal()) {
        for (Fields.Slot slot : state.heap().of(thing).slots()) {
          held.add(slot.value());
        }
      }
    }
    List<Thing> contents = state.heap().reach(held.toArray(new Value[held.size()]));
    run.spend(contents.size());
    return contents;
  }

  /** Forgets what only interpreting every write to an object could tell. */
  void blur(Thing thing) {
    if (thing.isLocal()) {
      state.put(thing, state.heap().of(thing).asOpaque());
    }
  }

  private static void note(Value value, Fate.Trait trait) {
    for (Thing thing : value.things()) {
      if (thing.isLocal()) {
        thing.fate().note(trait);
      }
    }
  }
}
