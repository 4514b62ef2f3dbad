package dev.moat.local.interpreter;

import static java.util.Objects.requireNonNull;

import dev.moat.bytecode.Jumps;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.ControlFlow;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractFrame;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractValue;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.AbstractInsnNode;

/** One call of the analysed method or of an inlined one: it follows control to a fixed point. */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
final class Activation {
  private static final int MAX_TURNS = 8;

  final AbstractInterpreter interpreter;
  final CallChain chain;
  final MethodCode methodCode;

  /** The receiver with which the call began; {@link AbstractValue#ANY} if there is none. */
  AbstractValue receiver = AbstractValue.ANY;

  AbstractFrame frame;
  int at;

  /** Whether a branch could not be folded. */
  boolean forked;

  private final ControlFlow control;
  private final @Nullable InterpreterListener listener;
  private final boolean callerCatches;
  private final @Nullable AbstractFrame[] frames;
  private final @Nullable AbstractHeap[] heaps;
  private final BitSet pending = new BitSet();
  private final CallOutcome outcome = new CallOutcome();
  private int turns;

  /** The state in which the JVM's own exceptions were last offered to the catch blocks. */
  private @Nullable AbstractHeap offeredHeap;

  private @Nullable List<ControlFlow.Catch> offeredTo;

  Activation(AbstractInterpreter interpreter, CallChain chain, boolean callerCatches) {
    this.interpreter = interpreter;
    this.chain = chain;
    this.methodCode = chain.methodCode;
    this.control = methodCode.control();
    this.listener = chain.isRoot() ? interpreter.listener : null;
    this.callerCatches = callerCatches;
    this.frame =
        new AbstractFrame(
            methodCode.code().node().maxLocals, Math.max(1, methodCode.code().node().maxStack));
    this.frames = new AbstractFrame[methodCode.code().size()];
    this.heaps = new AbstractHeap[frames.length];
  }

  CallOutcome run(CallSite call, AbstractValue[] arguments) {
    for (int i = 0; i < arguments.length; i++) {
      frame.setLocal(call.offsets()[i], arguments[i]);
    }
    if (call.hasReceiver()) {
      receiver = arguments[0];
      if (methodCode.member().isSynchronized()) {
        interpreter.uses.addEffects(receiver, ObjectEffect.MONITOR);
      }
    }
    arrive(0, frame);
    InstructionRules instructions = new InstructionRules(this);
    while (!pending.isEmpty()) {
      at = pending.nextSetBit(0);
      pending.clear(at);
      frame = new AbstractFrame(requireNonNull(frames[at]));
      interpreter.state.resume(requireNonNull(heaps[at]));
      offeredHeap = null;
      while (step(instructions)) {
        at++;
      }
    }
    return outcome;
  }

  /** Runs one instruction, and tells whether the next one follows at once. */
  private boolean step(InstructionRules instructions) {
    interpreter.step(at);
    if (listener != null) {
      listener.before(at, frame, interpreter.state.heap());
    }
    AbstractInsnNode instruction = methodCode.code().instruction(at);
    if (InstructionRules.mayFail(instruction.getOpcode())) {
      offerFailure();
    }
    if (!instructions.execute(instruction)) {
      return false;
    }
    if (control.isJoin(at + 1)) {
      jump(at + 1);
      return false;
    }
    if (listener != null) {
      listener.edge(at, at + 1, false);
    }
    return true;
  }

  void setLocal(int index, AbstractValue value) {
    frame.setLocal(index, value);
    offeredHeap = null;
  }

  /** Pushes the result of the current instruction. */
  void produce(AbstractValue value, int size) {
    AbstractValue named =
        chain.isRoot()
                && value.name() == AbstractValue.UNNAMED
                && (value.isReference() || listener != null)
            ? value.named(at)
            : value;
    if (listener != null && size == 1) {
      listener.result(at, named);
    }
    frame.push(named, size);
  }

  void jump(int target) {
    if (listener != null) {
      listener.edge(at, target, false);
    }
    if (target <= at && mayUnroll()) {
      turns++;
      Arrays.fill(frames, null);
      Arrays.fill(heaps, null);
    }
    arrive(target, frame);
  }

  /**
   * While every branch is folded, each turn of a loop starts afresh, so that the turns are not
   * mixed. No other path is waiting, so the states that are forgotten have all been followed.
   *
   * <pre>{@code
   * for (Stage s = last; s.depth > 0; s = s.previous) sink = s.wrap(sink);  // a chain, no cycle
   * }</pre>
   */
  private boolean mayUnroll() {
    return interpreter.isDeep()
        && !chain.isRoot()
        && !forked
        && turns < MAX_TURNS
        && pending.isEmpty();
  }

  private void arrive(int target, AbstractFrame arriving) {
    AbstractFrame known = frames[target];
    AbstractHeap before = heaps[target];
    AbstractHeap heap =
        before == null ? interpreter.state.heap() : before.join(interpreter.state.heap());
    heaps[target] = heap;
    interpreter.spend(before == null ? 0 : heap.cost());
    if (known == null) {
      frames[target] = new AbstractFrame(arriving);
    }
    if ((known != null && known.absorb(arriving)) || heap != before) {
      pending.set(target);
    }
  }

  void exit(AbstractValue result) {
    if (chain.isRoot()) {
      leave(result, EscapeRoute.RETURN);
    } else {
      outcome.returns(result, interpreter.state.heap());
    }
  }

  /** Whether some catch block, here or in a caller, guards the current instruction. */
  boolean isGuarded() {
    return callerCatches || !control.catches(at).isEmpty();
  }

  /**
   * Passes the current state to the catch blocks, for an exception that the JVM itself may throw
   * here. So a catch block sees every intermediate state of its try block.
   *
   * <pre>{@code
   * box.first = a;
   * try { mayFail(); box.first = b; } catch (Exception e) { keep(box.first); }  // a escapes
   * }</pre>
   */
  void offerFailure() {
    List<ControlFlow.Catch> catches = control.catches(at);
    if (isGuarded()
        && (listener != null || offeredHeap != interpreter.state.heap() || offeredTo != catches)) {
      offeredHeap = interpreter.state.heap();
      offeredTo = catches;
      raise(AbstractValue.of(interpreter.objects.shared(Types.THROWABLE)), false);
    }
  }

  /** Throws from the current instruction, in the current heap. */
  void raise(AbstractValue exception, boolean explicit) {
    AbstractValue rest = exception.map(object -> object.isObject() ? object : null);
    for (ControlFlow.Catch caught : control.catches(at)) {
      AbstractValue taken = interpreter.types.cast(rest, caught.type());
      if (taken.objects().length > 0) {
        if (listener != null) {
          listener.edge(at, caught.handler(), true);
        }
        arrive(caught.handler(), frame.catching(taken.named(AbstractValue.UNNAMED)));
      }
      rest = interpreter.types.uncaught(rest, caught.type());
    }
    if (rest.objects().length > 0 && callerCatches) {
      interpreter.spend(interpreter.state.heap().cost());
      outcome.raises(rest, interpreter.state.heap());
    } else if (rest.objects().length > 0 && explicit) {
      leave(rest, EscapeRoute.THROW);
    }
  }

  private void leave(AbstractValue value, EscapeRoute route) {
    interpreter.rules.leaveToCaller(value, route);
    if (listener != null && !Jumps.fallsThrough(methodCode.code().instruction(at))) {
      listener.exit(at);
    }
  }
}
