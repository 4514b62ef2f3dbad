package dev.moat.local.interpreter;

import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.AddressNeed;
import dev.moat.local.state.EscapeState;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Records the uses of objects that move no reference: their effects, and what needs their address.
 */
final class UseRules {
  /** The elements that get a slot each. The rest, and unknown indices, share one. */
  private static final List<FieldRef> ELEMENTS =
      IntStream.range(0, 16).mapToObj(FieldRef::element).toList();

  private final AbstractInterpreter interpreter;
  private final @Nullable InterpreterListener listener;
  private final AbstractState state;

  UseRules(AbstractInterpreter interpreter) {
    this.interpreter = interpreter;
    this.state = interpreter.state;
    this.listener = interpreter.listener;
  }

  /** Notes that an instruction needs to know which object a value is. */
  AbstractValue use(AbstractValue value) {
    if (value.objects().length > 1) {
      addressed(value, AddressNeed.Kind.MERGE);
    }
    return value;
  }

  private void addressed(AbstractValue value, AddressNeed.Kind why) {
    note(value, EscapeState.Trait.ADDRESSED);
    for (int i = 0; listener != null && i < value.objects().length; i++) {
      if (value.objects()[i].isLocal()) {
        listener.addresses(interpreter.at(), value.objects()[i], AddressNeed.of(why));
      }
    }
  }

  void compared(AbstractValue value) {
    note(value, EscapeState.Trait.COMPARED);
  }

  /** The field that stands for an element. An index that is not constant needs the address. */
  FieldRef element(AbstractValue array, AbstractValue index) {
    if (!index.isConstant()) {
      addressed(array, AddressNeed.Kind.INDEX);
    }
    return index.isConstant() && index.constant() >= 0 && index.constant() < ELEMENTS.size()
        ? ELEMENTS.get(index.constant())
        : FieldRef.ELEMENT;
  }

  /** Notes a write that an instruction does. */
  void written(AbstractValue value) {
    addEffects(value, ObjectEffect.WRITE.bit());
  }

  /**
   * Records a packed set of {@link ObjectEffect}s on objects, and its deep part on all they hold.
   */
  void addEffects(AbstractValue value, int effects) {
    int deep = ObjectEffect.forContents(effects);
    for (AbstractObject object : value.objects()) {
      if (object.isLocal()) {
        addEffects(object, effects);
      }
      if (listener != null
          && state.heap().hasEscaped(object)
          && ObjectEffect.WRITE.in(effects | deep)) {
        listener.writesOutside(interpreter.at());
      }
    }
    if (deep != 0) {
      interpreter.rules.contents(value).forEach(object -> addEffects(object, deep));
    }
  }

  private void addEffects(AbstractObject object, int effects) {
    object.escape().addEffects(effects);
    if (listener != null) {
      listener.effects(interpreter.at(), object, effects & ObjectEffect.ALL);
    }
  }

  private static void note(AbstractValue value, EscapeState.Trait trait) {
    for (AbstractObject object : value.objects()) {
      if (object.isLocal()) {
        object.escape().note(trait);
      }
    }
  }

  /**
   * The effects that a summary lists. It does not say which fields it writes, so all are forgotten.
   */
  void addSummarised(AbstractValue value, int effects) {
    if (effects != 0) {
      addEffects(value, effects);
    }
    if (ObjectEffect.WRITE.in(effects)) {
      for (AbstractObject object : value.objects()) {
        interpreter.rules.havoc(object);
      }
    }
    if (ObjectEffect.WRITE.in(ObjectEffect.forContents(effects))) {
      interpreter.rules.contents(value).forEach(interpreter.rules::havoc);
    }
  }

  /** Records that a call is not inlined, and marks all that its arguments reach as passed to it. */
  void passToCall(MethodRef callee, AbstractHeap heap, AbstractValue[] arguments) {
    interpreter.runsUnseenCode();
    for (AbstractObject object : heap.reach(arguments)) {
      object.escape().note(EscapeState.Trait.PASSED_TO_CALL);
      if (listener != null) {
        listener.addresses(
            interpreter.at(), object, new AddressNeed(AddressNeed.Kind.CALL, callee));
      }
    }
  }
}
