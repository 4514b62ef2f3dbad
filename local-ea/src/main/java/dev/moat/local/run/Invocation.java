package dev.moat.local.run;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.Unit;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.Routine;
import dev.moat.local.state.Fate;
import dev.moat.local.state.Fields;
import dev.moat.local.state.Heap;
import dev.moat.local.state.Thing;
import dev.moat.local.state.Value;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.Route;
import dev.moat.program.flow.Touch;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/** One call instruction: finds its targets, and inlines, replays or skips each. */
final class Invocation {
  private static final CallSite VALUE_OF =
      CallSite.of(
          new MethodRef(Types.STRING, "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;"), false);

  private final Activation caller;
  private final Run run;
  private final Memory memory;
  private final CallSite site;
  private final @Nullable Link link;

  Invocation(Activation caller) {
    this.caller = caller;
    this.run = caller.run;
    this.memory = run.memory;
    this.site = requireNonNull(caller.routine.call(caller.at));
    this.link = caller.routine.link(caller.at);
  }

  /** Makes the call, and tells whether it may return. */
  boolean invoke(int opcode) {
    Allocation.retire(caller, caller.context.madeUnder(caller.at));
    Value[] arguments = popArguments();
    if (site.hasReceiver()) {
      if (memory.use(arguments[0]).isNull()) {
        return false;
      }
      arguments[0] = arguments[0].map(thing -> thing.kind() == Thing.Kind.NULL ? null : thing);
      if (Touch.closes(site.method().name(), site.method().descriptor())) {
        memory.touch(arguments[0], Touch.CLOSE.bit());
      }
    }
    boolean virtual = opcode == Opcodes.INVOKEVIRTUAL || opcode == Opcodes.INVOKEINTERFACE;
    Outcome outcome =
        virtual && link instanceof Link.Plain ? dispatch(arguments) : linked(site, arguments);
    if (!conclude(outcome)) {
      return false;
    }
    Value result = Arithmetic.fitting(outcome.result, site.resultDescriptor());
    String type = site.method().resultType();
    if (type != null && hasUntypedShared(result)) {
      result =
          result.map(
              thing ->
                  thing.kind() == Thing.Kind.SHARED && thing.type().equals(Types.OBJECT)
                      ? run.things.shared(type)
                      : thing);
    }
    keep(result);
    caller.produce(result, site.result().getSize());
    return true;
  }

  private static boolean hasUntypedShared(Value value) {
    for (Thing thing : value.things()) {
      if (thing.kind() == Thing.Kind.SHARED && thing.type().equals(Types.OBJECT)) {
        return true;
      }
    }
    return false;
  }

  boolean invokeDynamic() {
    Code code = caller.routine.code();
    Lambda lambda = code.lambda(caller.at);
    Site made = Site.at(caller.at, code.instruction(caller.at));
    if (lambda != null) {
      caller.produce(
          made == null ? Value.of(run.things.constant(lambda.className())) : capture(lambda), 1);
      return true;
    }
    if (made != null && made.kind() == Site.Kind.CONCAT) {
      return concatenate();
    }
    Value[] arguments = popArguments();
    Replay.lend(run, run.state.heap(), arguments);
    if (link != null) {
      Replay.giveUp(run, arguments, Route.UNKNOWN_CALL, true);
    }
    caller.offerFailure();
    caller.produce(memory.unknownOf(site.method().resultType()), site.result().getSize());
    return true;
  }

  private Value capture(Lambda lambda) {
    Value closure = Value.of(Allocation.make(caller, lambda.className(), Fields.BLANK));
    Value[] captured = popArguments();
    for (int i = 0; i < captured.length; i++) {
      memory.store(closure, lambda.captureField(i), captured[i], true);
    }
    Allocation.finalizes(caller, closure);
    return closure;
  }

  /** The new string may share the bytes of one that it is made from. */
  private boolean concatenate() {
    Thing text = Allocation.make(caller, Types.STRING, Fields.OPAQUE);
    text.fate().note(Fate.Trait.UNSIZED);
    Value[] parts = popArguments();
    Replay.lend(run, run.state.heap(), parts);
    Value bytes = Value.of(run.things.shared(FieldRef.STRING_BYTES.descriptor()));
    for (int i = 0; i < parts.length; i++) {
      Value part = parts[i];
      if (site.isReference(i)
          && link != null
          && !Types.STRING.equals(Types.of(site.parameters()[i]))) {
        Outcome outcome =
            link instanceof Link.Direct direct
                ? Replay.of(caller, direct.target(), new Value[] {part}, false)
                : linked(VALUE_OF, new Value[] {part});
        conclude(outcome);
        part = outcome.result;
      }
      bytes = bytes.join(memory.load(part, FieldRef.STRING_BYTES));
    }
    memory.store(Value.of(text), FieldRef.STRING_BYTES, bytes, false);
    boolean fresh =
        Site.addsText((InvokeDynamicInsnNode) caller.routine.code().instruction(caller.at));
    caller.produce(
        fresh ? Value.of(text) : Value.of(text).with(run.things.constant(Types.STRING)), 1);
    return true;
  }

  private Value[] popArguments() {
    Value[] arguments = new Value[site.parameters().length];
    for (int i = arguments.length - 1; i >= 0; i--) {
      Value value = caller.frame.pop(site.parameters()[i].getSize());
      arguments[i] =
          site.isReference(i) == value.isReference()
              ? value
              : site.isReference(i) ? Value.VAGUE : Value.ANY;
    }
    return arguments;
  }

  private boolean conclude(Outcome outcome) {
    if (outcome.throwing != null) {
      run.state.resume(outcome.throwing);
      keep(outcome.exception);
      caller.raise(outcome.exception, true);
    }
    if (outcome.returning != null) {
      run.state.resume(outcome.returning);
    }
    return outcome.returning != null;
  }

  private void keep(Value handedBack) {
    if (run.observer != null && caller.context.isRoot()) {
      for (Thing thing : handedBack.things()) {
        run.observer.keeps(run.at, thing);
      }
    }
  }

  private Outcome linked(CallSite call, Value[] arguments) {
    if (link instanceof Link.Direct direct) {
      observe(direct.target());
      boolean wanted =
          call.method().resultType() != null && (direct.needed() || caller.context.isRoot());
      return enter(direct.target(), arguments, wanted);
    }
    observe(null);
    return unknown(
        arguments,
        link instanceof Link.Escapes escapes ? escapes.route() : Route.UNKNOWN_CALL,
        true);
  }

  private Outcome dispatch(Value[] arguments) {
    Heap before = run.state.heap();
    Outcome outcome = new Outcome();
    Receivers receivers = Receivers.of(run, site.method(), arguments);
    receivers
        .byTarget()
        .forEach(
            (target, receiver) -> {
              observe(target);
              run.state.resume(before);
              outcome.absorb(
                  enter(target, with(receiver, arguments), site.method().resultType() != null));
            });
    if (receivers.unknown().things().length > 0) {
      observe(null);
      run.state.resume(before);
      boolean passed =
          Arrays.stream(receivers.unknown().things())
              .anyMatch(thing -> thing.kind() == Thing.Kind.PASSED);
      outcome.absorb(unknown(with(receivers.unknown(), arguments), Route.UNKNOWN_CALL, passed));
    } else if (receivers.byTarget().isEmpty()) {
      outcome.returns(site.method().resultType() == null ? Value.ANY : Value.VAGUE, before);
    }
    return outcome;
  }

  private static Value[] with(Value receiver, Value[] arguments) {
    Value[] narrowed = new Value[arguments.length];
    System.arraycopy(arguments, 0, narrowed, 0, narrowed.length);
    narrowed[0] = receiver.named(arguments[0].name());
    return narrowed;
  }

  private Outcome enter(Unit target, Value[] arguments, boolean resultWanted) {
    Context callee = caller.context.inlined(caller.at, target);
    Routine candidate =
        callee != null ? null : Inlining.candidate(caller, target, site, arguments, resultWanted);
    if (candidate != null) {
      Outcome summarised =
          Inlining.isLastResort(candidate) ? Replay.ifLossless(caller, target, arguments) : null;
      if (summarised != null) {
        return summarised;
      }
      run.inlinedCalls++;
      callee = caller.context.inline(caller.at, candidate);
    }
    if (callee != null) {
      run.depth++;
      Outcome outcome = new Activation(run, callee, caller.isGuarded()).run(site, arguments);
      run.depth--;
      return outcome;
    }
    if (resultWanted || memory.hasLocal(arguments)) {
      return Replay.of(caller, target, arguments, true);
    }
    return unknown(arguments, Route.UNKNOWN_CALL, false);
  }

  private Outcome unknown(Value[] arguments, Route route, boolean plain) {
    Replay.lend(run, run.state.heap(), arguments);
    Replay.giveUp(run, arguments, route, plain);
    Outcome outcome = new Outcome();
    outcome.returns(memory.unknownOf(site.method().resultType()), run.state.heap());
    if (caller.isGuarded()) {
      outcome.raises(Value.of(run.things.shared(Types.THROWABLE)), run.state.heap());
    }
    return outcome;
  }

  /** Null stands for unknown code. */
  private void observe(@Nullable Unit target) {
    if (run.observer != null && caller.context.isRoot()) {
      run.observer.calls(
          run.at, target == null ? Targets.UNKNOWN : new Targets(List.of(target), true));
    }
  }
}
