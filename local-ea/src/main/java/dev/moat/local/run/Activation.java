package dev.moat.local.run;

import static java.util.Objects.requireNonNull;

import dev.moat.local.code.CallSite;
import dev.moat.local.code.ControlFlow;
import dev.moat.local.code.Routine;
import dev.moat.local.state.Frame;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Value;
import dev.moat.program.classfile.Jumps;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.Types;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;

/** One call of the analysed method or of an inlined one: it follows control to a fixed point. */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
final class Activation {
  final Run run;
  final Context context;
  final Routine routine;

  /** The receiver with which the call began; {@link Value#ANY} if there is none. */
  Value receiver = Value.ANY;

  Frame frame;
  int at;

  private final ControlFlow control;
  private final @Nullable Observer observer;
  private final boolean callerCatches;
  private final @Nullable Frame[] frames;
  private final @Nullable Heap[] heaps;
  private final BitSet pending = new BitSet();
  private final Outcome outcome = new Outcome();

  /** The state in which the JVM's own exceptions were last offered to the catch blocks. */
  private @Nullable Heap offeredHeap;

  private @Nullable List<ControlFlow.Catch> offeredTo;

  Activation(Run run, Context context, boolean callerCatches) {
    this.run = run;
    this.context = context;
    this.routine = context.routine;
    this.control = routine.control();
    this.observer = context.isRoot() ? run.observer : null;
    this.callerCatches = callerCatches;
    this.frame =
        new Frame(routine.code().node().maxLocals, Math.max(1, routine.code().node().maxStack));
    this.frames = new Frame[routine.code().size()];
    this.heaps = new Heap[frames.length];
  }

  Outcome run(CallSite call, Value[] arguments) {
    for (int i = 0; i < arguments.length; i++) {
      frame.setLocal(call.offsets()[i], arguments[i]);
    }
    if (call.hasReceiver()) {
      receiver = arguments[0];
      if ((routine.member().access() & Opcodes.ACC_SYNCHRONIZED) != 0) {
        run.memory.touch(receiver, Touch.MONITOR);
      }
    }
    arrive(0, frame);
    Instructions instructions = new Instructions(this);
    while (!pending.isEmpty()) {
      at = pending.nextSetBit(0);
      pending.clear(at);
      frame = new Frame(requireNonNull(frames[at]));
      run.state.resume(requireNonNull(heaps[at]));
      offeredHeap = null;
      while (step(instructions)) {
        at++;
      }
    }
    return outcome;
  }

  /** Runs one instruction, and tells whether the next one follows at once. */
  private boolean step(Instructions instructions) {
    run.spend(1);
    run.at = context.isRoot() ? at : run.at;
    if (observer != null) {
      observer.before(at, frame, run.state.heap());
    }
    AbstractInsnNode instruction = routine.code().instruction(at);
    if (Instructions.mayFail(instruction.getOpcode())) {
      offerFailure();
    }
    if (!instructions.execute(instruction)) {
      return false;
    }
    if (control.isJoin(at + 1)) {
      jump(at + 1);
      return false;
    }
    if (observer != null) {
      observer.edge(at, at + 1, false);
    }
    return true;
  }

  void setLocal(int index, Value value) {
    frame.setLocal(index, value);
    offeredHeap = null;
  }

  /** Pushes the result of the current instruction. */
  void produce(Value value, int size) {
    Value named =
        context.isRoot()
                && value.name() == Value.UNNAMED
                && (value.isReference() || observer != null)
            ? value.named(at)
            : value;
    if (observer != null && size == 1) {
      observer.result(at, named);
    }
    frame.push(named, size);
  }

  void jump(int target) {
    if (observer != null) {
      observer.edge(at, target, false);
    }
    arrive(target, frame);
  }

  private void arrive(int target, Frame arriving) {
    Frame known = frames[target];
    Heap before = heaps[target];
    Heap heap = before == null ? run.state.heap() : before.join(run.state.heap());
    heaps[target] = heap;
    run.spend(before == null ? 0 : heap.cost());
    if (known == null) {
      frames[target] = new Frame(arriving);
    }
    if ((known != null && known.absorb(arriving)) || heap != before) {
      pending.set(target);
    }
  }

  void exit(Value result) {
    if (context.isRoot()) {
      leave(result, Route.RETURN);
    } else {
      outcome.returns(result, run.state.heap());
    }
  }

  /** Whether some catch block, here or in a caller, guards the current instruction. */
  boolean isGuarded() {
    return callerCatches || !control.catches(at).isEmpty();
  }

  /**
   * Any instruction that may fail ends the effect of those before it, so a catch block sees every
   * state in between.
   *
   * <pre>{@code
   * box.first = a;
   * try { mayFail(); box.first = b; } catch (Exception e) { keep(box.first); }  // a escapes
   * }</pre>
   */
  void offerFailure() {
    List<ControlFlow.Catch> catches = control.catches(at);
    if (isGuarded()
        && (observer != null || offeredHeap != run.state.heap() || offeredTo != catches)) {
      offeredHeap = run.state.heap();
      offeredTo = catches;
      raise(Value.of(run.things.shared(Types.THROWABLE)), false);
    }
  }

  /** Throws from the current instruction, in the current heap. */
  void raise(Value exception, boolean explicit) {
    Value rest = exception.map(thing -> thing.isObject() ? thing : null);
    for (ControlFlow.Catch caught : control.catches(at)) {
      Value taken = run.types.cast(rest, caught.type());
      if (taken.things().length > 0) {
        if (observer != null) {
          observer.edge(at, caught.handler(), true);
        }
        arrive(caught.handler(), frame.catching(taken.named(Value.UNNAMED)));
      }
      rest = run.types.uncaught(rest, caught.type());
    }
    if (rest.things().length > 0 && callerCatches) {
      run.spend(run.state.heap().cost());
      outcome.raises(rest, run.state.heap());
    } else if (rest.things().length > 0 && explicit) {
      leave(rest, Route.THROW);
    }
  }

  private void leave(Value value, Route route) {
    run.memory.handBack(value, route);
    if (observer != null && !Jumps.fallsThrough(routine.code().instruction(at))) {
      observer.exit(at);
    }
  }
}
