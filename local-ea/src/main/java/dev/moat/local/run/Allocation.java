package dev.moat.local.run;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.local.state.AbstractState;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Fields;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.classfile.Site;
import dev.moat.program.symbol.FieldRef;
import java.util.Arrays;
import java.util.List;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MultiANewArrayInsnNode;

/** Makes objects, and first makes room for them among those of earlier turns. */
final class Allocation {
  /** A longer array is no set of local variables. */
  private static final int MAX_SCALAR_LENGTH = 64;

  private Allocation() {}

  static void execute(Activation call, AbstractInsnNode instruction) {
    int dimensions =
        instruction instanceof MultiANewArrayInsnNode matrix
            ? matrix.dims
            : instruction.getOpcode() == Opcodes.NEW ? 0 : 1;
    Value length = Value.ANY;
    boolean sized = true;
    for (int i = 0; i < dimensions; i++) {
      length = call.frame.pop();
      sized &= length.isConstant();
    }
    String type = requireNonNull(Site.at(call.at, instruction)).type();
    Thing thing =
        dimensions > 1
            ? matrix(call, type)
            : make(
                call,
                type,
                dimensions == 0 ? Fields.BLANK : Fields.array(sized ? length : Value.ANY));
    if (!sized) {
      thing.fate().note(Fate.Trait.UNSIZED);
    } else if (dimensions > 1 || (dimensions == 1 && length.constant() > MAX_SCALAR_LENGTH)) {
      thing.fate().note(Fate.Trait.ADDRESSED);
    }
    finalizes(call, Value.of(thing));
    call.produce(Value.of(thing), 1);
  }

  /** Lets the new object of the current instruction out, if its class has a finalizer. */
  static void finalizes(Activation call, Value made) {
    if (call.routine.link(call.at) instanceof Link.Escapes escapes) {
      call.run.memory.letOut(made, escapes.route(), true);
    }
  }

  /** Makes the latest object of the current instruction, which may rename values in the frame. */
  static Thing make(Activation call, String type, Fields fields) {
    Thing thing = thingOf(call, type, true);
    retire(call, List.of(thing));
    call.run.state.put(thing, fields);
    return thing;
  }

  /** One thing stands for a matrix and all its rows. */
  private static Thing matrix(Activation call, String type) {
    Thing rows = thingOf(call, type, false);
    retire(call, List.of(rows));
    Memory memory = call.run.memory;
    memory.bringAbout(rows);
    memory.store(Value.of(rows), FieldRef.ELEMENT, Value.of(rows), false);
    return rows;
  }

  private static Thing thingOf(Activation call, String type, boolean single) {
    Thing thing = call.context.made(call.at);
    if (thing == null) {
      Fate fate = new Fate(call.run.at, new Fate.Maker(call.routine.unit().method(), call.at));
      if (call.context.isRoot()) {
        fate.note(Fate.Trait.OWN);
      }
      thing = single ? call.run.things.latest(type, fate) : call.run.things.several(type, fate);
      call.context.remember(call.at, thing);
    }
    return thing;
  }

  /**
   * Makes room for the current instruction to make some things anew. Before a call this is done for
   * all that is inlined under it, so a callee never has to rename what its callers hold.
   */
  static void retire(Activation call, List<Thing> things) {
    AbstractState state = call.run.state;
    boolean collected = !call.context.isRoot();
    for (int i = 0; i < things.size(); i++) {
      Thing thing = things.get(i);
      if (!collected && state.heap().hasAnyOf(thing)) {
        collect(call);
        collected = true;
      }
      if (state.heap().hasAnyOf(thing)) {
        thing.fate().note(Fate.Trait.CARRIED);
      }
      if (state.heap().has(thing) && thing.kind() == Thing.Kind.LATEST) {
        Thing earlier = call.run.things.earlier(thing);
        call.run.spend(state.heap().cost());
        state.merge(thing, earlier);
        call.frame.replaceAll(
            value ->
                value.contains(thing)
                    ? value.map(old -> old.equals(thing) ? earlier : old)
                    : value);
      }
    }
  }

  /** Only the analysed method knows all the roots, so only it drops the dead. */
  private static void collect(Activation call) {
    AbstractState state = call.run.state;
    state.retain(call.run.alive(call.at, call.frame, state.heap()));
    Heap heap = state.heap();
    call.frame.replaceAll(
        value ->
            Arrays.stream(value.things()).allMatch(thing -> !thing.isLocal() || heap.has(thing))
                ? value
                : Value.ANY);
  }
}
