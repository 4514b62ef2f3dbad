package dev.moat.local.interpreter;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectFields;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.FieldRef;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;

/**
 * Interprets an allocation. The new object becomes the recent one of its instruction, so the
 * previous recent object is retired first.
 */
final class AllocationRule {
  /** A longer array is not worth replacing by scalars. */
  private static final int MAX_SCALAR_LENGTH = 64;

  private AllocationRule() {}

  static void execute(Activation call, AbstractInsnNode instruction) {
    int dimensions =
        instruction instanceof MultiANewArrayInsnNode matrix
            ? matrix.dims
            : instruction.getOpcode() == Opcodes.NEW ? 0 : 1;
    AbstractValue length = AbstractValue.ANY;
    boolean sized = true;
    for (int i = 0; i < dimensions; i++) {
      length = call.frame.pop();
      sized &= length.isConstant();
    }
    String type = requireNonNull(Site.at(call.at, instruction)).type();
    AbstractObject object =
        dimensions > 1
            ? matrix(call, type)
            : make(
                call,
                type,
                dimensions == 0
                    ? ObjectFields.BLANK
                    : ObjectFields.array(sized ? length : AbstractValue.ANY));
    if (!sized) {
      object.escape().note(EscapeState.Trait.UNSIZED);
    } else if (dimensions > 1 || (dimensions == 1 && length.constant() > MAX_SCALAR_LENGTH)) {
      object.escape().note(EscapeState.Trait.OVERSIZED);
    }
    escapeIfFinalizable(call, AbstractValue.of(object));
    call.produce(AbstractValue.of(object), 1);
  }

  /** The new object of the current instruction escapes if its class has a finalizer. */
  static void escapeIfFinalizable(Activation call, AbstractValue made) {
    if (call.methodCode.link(call.at) instanceof Link.Escapes escapes) {
      call.interpreter.rules.letEscape(made, escapes.route(), true);
    }
  }

  /**
   * Allocates the recent object of the current instruction, which may rename values in the frame.
   */
  static AbstractObject make(Activation call, String type, ObjectFields fields) {
    AbstractObject object = objectOf(call, type, true);
    retireRecent(call, List.of(object));
    call.interpreter.state.put(object, fields);
    return object;
  }

  /** One summary object stands for a matrix and all its rows. */
  private static AbstractObject matrix(Activation call, String type) {
    AbstractObject rows = objectOf(call, type, false);
    retireRecent(call, List.of(rows));
    HeapRules rules = call.interpreter.rules;
    rules.ensureExists(rows);
    rules.store(AbstractValue.of(rows), FieldRef.ELEMENT, AbstractValue.of(rows), false);
    return rows;
  }

  private static AbstractObject objectOf(Activation call, String type, boolean single) {
    AbstractObject object = call.chain.made(call.at);
    if (object == null) {
      EscapeState escape =
          new EscapeState(
              call.interpreter.at(),
              new EscapeState.Allocator(call.methodCode.context().method(), call.at));
      if (call.chain.isRoot()) {
        escape.note(EscapeState.Trait.OWN);
      }
      object =
          single
              ? call.interpreter.objects.recent(type, escape)
              : call.interpreter.objects.summary(type, escape);
      call.chain.remember(call.at, object);
    }
    return object;
  }

  /**
   * Retires the recent objects that the current instruction is about to allocate again: each is
   * dropped if it is dead, and otherwise merged into its summary object. Before a call this is done
   * for all that is inlined under it, so a callee never has to rename what its callers hold.
   */
  static void retireRecent(Activation call, List<AbstractObject> objects) {
    AbstractState state = call.interpreter.state;
    boolean collected = !call.chain.isRoot();
    for (int i = 0; i < objects.size(); i++) {
      AbstractObject object = objects.get(i);
      if (!collected && state.heap().hasAnyOf(object)) {
        collect(call);
        collected = true;
      }
      if (state.heap().hasAnyOf(object)) {
        object.escape().note(EscapeState.Trait.CARRIED);
      }
      if (state.heap().has(object) && object.kind() == AbstractObject.Kind.RECENT) {
        AbstractObject summary = call.interpreter.objects.summaryOf(object);
        call.interpreter.spend(state.heap().cost());
        state.merge(object, summary);
        call.frame.replaceAll(
            value ->
                value.contains(object)
                    ? value.map(old -> old.equals(object) ? summary : old)
                    : value);
      }
    }
  }

  /** Only the analysed method knows all the roots, so only it drops dead objects. */
  private static void collect(Activation call) {
    AbstractState state = call.interpreter.state;
    state.retain(call.interpreter.alive(call.at, call.frame, state.heap()));
    AbstractHeap heap = state.heap();
    call.frame.replaceAll(
        value ->
            Arrays.stream(value.objects()).allMatch(object -> !object.isLocal() || heap.has(object))
                ? value
                : AbstractValue.ANY);
  }
}
