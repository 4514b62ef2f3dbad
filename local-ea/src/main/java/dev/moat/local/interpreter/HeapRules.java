package dev.moat.local.interpreter;

import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectFields;
import dev.moat.local.state.ObjectTable;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What loads, stores and escapes do to the heap, and to the escape states of its objects. */
final class HeapRules {

  private final AbstractInterpreter interpreter;
  private final ObjectTable objects;
  private final @Nullable InterpreterListener listener;

  private final AbstractState state;

  HeapRules(AbstractInterpreter interpreter) {
    this.interpreter = interpreter;
    this.state = interpreter.state;
    this.objects = interpreter.objects;
    this.listener = interpreter.listener;
  }

  /** Any value of a field descriptor's type that unseen code may yield. */
  AbstractValue unknown(String descriptor) {
    return unknownOf(Types.ofDescriptor(descriptor));
  }

  /** The same for a type; null stands for a primitive. */
  AbstractValue unknownOf(@Nullable String type) {
    return type == null ? AbstractValue.ANY : AbstractValue.nullable(objects.shared(type));
  }

  /** Whether a value may lead to an object about which something is left to learn. */
  boolean hasLocal(AbstractValue value) {
    for (AbstractObject object : value.objects()) {
      if (isTracked(object)) {
        return true;
      }
    }
    return false;
  }

  boolean hasLocal(AbstractValue[] values) {
    for (AbstractValue value : values) {
      if (hasLocal(value)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Adds an object to the heap if it is absent, with fields that uninterpreted code may have set.
   */
  void ensureExists(AbstractObject summary) {
    if (!state.heap().has(summary)) {
      state.put(summary, ObjectFields.OPAQUE);
    }
  }

  AbstractValue length(AbstractValue array) {
    AbstractValue length = AbstractValue.NOTHING;
    for (AbstractObject object : array.objects()) {
      if (object.kind() != AbstractObject.Kind.NULL) {
        length =
            length.join(
                object.isLocal()
                    ? state.heap().of(object).length()
                    : object.kind() == AbstractObject.Kind.EMPTY_ARRAY
                        ? AbstractValue.ZERO
                        : AbstractValue.ANY);
      }
    }
    return length.isConstant() ? length : AbstractValue.ANY;
  }

  AbstractValue load(AbstractValue base, FieldRef field) {
    String type = field.type();
    AbstractValue loaded = AbstractValue.NOTHING;
    for (AbstractObject holder : base.objects()) {
      if (holder.kind() == AbstractObject.Kind.UNTRACKED) {
        loaded = loaded.join(type == null ? AbstractValue.ANY : AbstractValue.UNTRACKED);
      } else if (interpreter.types.mayHave(holder, field)) {
        loaded =
            loaded.join(
                type == null ? loadPrimitive(holder, field) : loadReference(holder, field, type));
      }
    }
    return type == null && loaded.isReference() ? AbstractValue.ANY : loaded;
  }

  private AbstractValue loadPrimitive(AbstractObject holder, FieldRef field) {
    if (!holder.isLocal() || state.heap().of(holder).opaque()) {
      return AbstractValue.ANY;
    }
    ObjectFields.Slot slot = state.heap().of(holder).slot(field);
    return Arithmetic.fitting(slot == null ? AbstractValue.ZERO : slot.value(), field.descriptor());
  }

  private AbstractValue loadReference(AbstractObject holder, FieldRef field, String type) {
    if (!holder.isLocal()) {
      String element =
          field.isElement() && Types.isArray(holder.type())
              ? Types.ofDescriptor(holder.type().substring(1))
              : null;
      return AbstractValue.nullable(
          objects.fromSameSource(holder, element == null ? type : element));
    }
    ObjectFields fields = state.heap().of(holder);
    ObjectFields.Slot own = fields.slot(field);
    AbstractValue loaded = own == null ? AbstractValue.NULL : own.value();
    if (field.isElement()) {
      for (ObjectFields.Slot slot : fields.slots()) {
        if (slot.field().equals(FieldRef.ELEMENT) || field.equals(FieldRef.ELEMENT)) {
          loaded = loaded.join(slot.value());
        }
      }
    }
    if (fields.escaped()) {
      return loaded.join(AbstractValue.nullable(objects.shared(type)));
    }
    return fields.opaque() ? loaded.join(AbstractValue.UNTRACKED) : loaded;
  }

  /** The one store whose value a load is sure to get, or {@link ObjectFields#SEVERAL_STORES}. */
  int reachingStore(AbstractValue base, FieldRef field) {
    AbstractObject holder = base.onlyObject();
    ObjectFields.Slot slot =
        holder == null
                || state.heap().of(holder).opaque()
                || state.heap().of(holder).slot(FieldRef.ELEMENT) != null
            ? null
            : state.heap().of(holder).slot(field);
    return slot == null || field.equals(FieldRef.ELEMENT)
        ? ObjectFields.SEVERAL_STORES
        : slot.store();
  }

  /**
   * Stores a value, which escapes if the holder has. It is a strong update only if there is no
   * doubt about the object and the field.
   *
   * @param interpreted whether an instruction does it, rather than a summary
   */
  void store(AbstractValue base, FieldRef field, AbstractValue value, boolean interpreted) {
    boolean replaces = interpreted && base.onlyObject() != null && !field.equals(FieldRef.ELEMENT);
    // In the heap a name could outlast its iteration of a loop.
    boolean stale = value.name() >= 0 && interpreter.methodCode().control().inCycle(value.name());
    ObjectFields.Slot slot =
        new ObjectFields.Slot(
            field,
            stale || !interpreted ? value.named(AbstractValue.UNNAMED) : value,
            interpreter.at());
    for (AbstractObject holder : base.objects()) {
      if (!interpreter.types.mayHave(holder, field)) {
        continue;
      }
      if (state.heap().hasEscaped(holder)) {
        letEscape(value, routeInto(holder), interpreted);
      }
      if (isTracked(holder)) {
        ObjectFields fields = state.heap().of(holder);
        state.put(holder, replaces ? fields.replace(slot) : fields.add(slot));
        if (interpreted || listener != null) {
          hold(holder, value);
        }
      }
    }
  }

  private boolean isTracked(AbstractObject object) {
    return object.isLocal()
        && (listener != null
            || !state.heap().hasEscaped(object)
            || state.heap().of(object).slots().length > 0);
  }

  private void hold(AbstractObject holder, AbstractValue value) {
    for (AbstractObject held : value.objects()) {
      if (held.isLocal()) {
        held.escape().holders().add(holder.escape());
        if (listener != null) {
          listener.keeps(interpreter.at(), held);
        }
      }
    }
  }

  private static EscapeRoute routeInto(AbstractObject holder) {
    if (holder.isLocal()) {
      return EscapeRoute.first(
          holder.escape().routes() & ~(EscapeRoute.RETURN.bit() | EscapeRoute.THROW.bit()));
    }
    return holder.kind() == AbstractObject.Kind.FROM_CALLER
        ? EscapeRoute.PARAM
        : EscapeRoute.STATIC;
  }

  /**
   * The objects of a value escape, with all that they hold. Their fields are forgotten, unless
   * there is a listener.
   */
  void letEscape(AbstractValue value, EscapeRoute route, boolean interpreted) {
    if (!hasLocal(value)) {
      return;
    }
    List<AbstractObject> leaving = state.heap().reach(value);
    interpreter.spend(leaving.size());
    if (!state.permitsEscape(leaving)) {
      return;
    }
    for (AbstractObject object : leaving) {
      object.escape().leave(route);
      if (interpreted) {
        object.escape().note(EscapeState.Trait.ESCAPED_WHILE_INTERPRETED);
      }
      state.put(
          object, listener == null ? ObjectFields.ESCAPED : state.heap().of(object).asEscaped());
      if (listener != null) {
        boolean direct = interpreted && !interpreter.isInCallee() && value.isNeverNull();
        listener.leaves(
            interpreter.at(), object, route, direct && object.equals(value.onlyObject()));
      }
      interpreter.dropCandidate(object.escape());
    }
  }

  void letEscape(AbstractValue[] values, EscapeRoute route, boolean interpreted) {
    for (AbstractValue value : values) {
      letEscape(value, route, interpreted);
    }
  }

  /** The analysed method returns or throws a value, so all that it reaches leaves by that route. */
  void leaveToCaller(AbstractValue value, EscapeRoute route) {
    for (AbstractObject object : state.heap().reach(value)) {
      object.escape().leave(route);
      if (listener != null) {
        listener.leaves(interpreter.at(), object, route, false);
      }
    }
  }

  /** The local objects that objects hold, at any depth. */
  List<AbstractObject> contents(AbstractValue value) {
    List<AbstractValue> held = new ArrayList<>();
    for (AbstractObject object : value.objects()) {
      if (object.isLocal()) {
        for (ObjectFields.Slot slot : state.heap().of(object).slots()) {
          held.add(slot.value());
        }
      }
    }
    List<AbstractObject> contents =
        state.heap().reach(held.toArray(new AbstractValue[held.size()]));
    interpreter.spend(contents.size());
    return contents;
  }

  /**
   * Uninterpreted code wrote an object: its primitives are now unknown, its references may be null.
   */
  void havoc(AbstractObject object) {
    if (object.isLocal()) {
      state.put(object, state.heap().of(object).asOpaque());
    }
  }
}
