package dev.moat.local.interpreter;

import static java.util.Objects.requireNonNull;

import dev.moat.callgraph.Link;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.Targets;
import dev.moat.local.code.CallSite;
import dev.moat.local.code.MethodCode;
import dev.moat.local.state.AbstractHeap;
import dev.moat.local.state.AbstractObject;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.EscapeState;
import dev.moat.local.state.ObjectFields;
import dev.moat.program.classfile.Code;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.classfile.Site;
import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * Interprets one call instruction. Each target is inlined, has its summary applied, or is skipped
 * because it is given no local object.
 */
final class CallRule {
  private static final CallSite VALUE_OF =
      CallSite.of(
          new MethodRef(Types.STRING, "valueOf", "(Ljava/lang/Object;)Ljava/lang/String;"), false);

  private final Activation caller;
  private final AbstractInterpreter interpreter;
  private final HeapRules rules;
  private final UseRules uses;
  private final CallSite site;
  private final @Nullable Link link;

  CallRule(Activation caller) {
    this.caller = caller;
    this.interpreter = caller.interpreter;
    this.rules = interpreter.rules;
    this.uses = interpreter.uses;
    this.site = requireNonNull(caller.methodCode.call(caller.at));
    this.link = caller.methodCode.link(caller.at);
  }

  /** Makes the call, and tells whether it may return. */
  boolean invoke() {
    AllocationRule.retireRecent(caller, caller.chain.madeUnder(caller.at));
    AbstractValue[] arguments = popArguments();
    if (site.hasReceiver()) {
      if (uses.use(arguments[0]).isNull()) {
        return false;
      }
      arguments[0] =
          arguments[0].map(object -> object.kind() == AbstractObject.Kind.NULL ? null : object);
      if (ObjectEffect.closes(site.method().name(), site.method().descriptor())) {
        uses.addEffects(arguments[0], ObjectEffect.CLOSE.bit());
      }
    }
    CallOutcome outcome =
        link instanceof Link.Virtual virtual
            ? dispatch(virtual, arguments)
            : linked(site, arguments);
    if (!conclude(outcome)) {
      return false;
    }
    AbstractValue result = Arithmetic.fitting(outcome.result, site.resultDescriptor());
    String type = site.method().resultType();
    if (type != null && hasUntypedShared(result)) {
      result =
          result.map(
              object ->
                  object.kind() == AbstractObject.Kind.SHARED && object.type().equals(Types.OBJECT)
                      ? interpreter.objects.shared(type)
                      : object);
    }
    noteKept(result);
    caller.produce(result, site.result().getSize());
    return true;
  }

  private static boolean hasUntypedShared(AbstractValue value) {
    for (AbstractObject object : value.objects()) {
      if (object.kind() == AbstractObject.Kind.SHARED && object.type().equals(Types.OBJECT)) {
        return true;
      }
    }
    return false;
  }

  boolean invokeDynamic() {
    Code code = caller.methodCode.code();
    Lambda lambda = code.lambda(caller.at);
    Site made = code.site(caller.at);
    if (lambda != null) {
      caller.produce(
          made == null
              ? AbstractValue.of(interpreter.objects.constant(lambda.className()))
              : capture(lambda),
          1);
      return true;
    }
    if (made != null && made.kind() == Site.Kind.CONCAT) {
      return concatenate();
    }
    AbstractValue[] arguments = popArguments();
    uses.passToCall(site.method(), interpreter.state.heap(), arguments);
    if (link != null) {
      rules.letEscape(arguments, EscapeRoute.UNKNOWN_CALL, true);
    }
    caller.offerFailure();
    caller.produce(rules.unknownOf(site.method().resultType()), site.result().getSize());
    return true;
  }

  private AbstractValue capture(Lambda lambda) {
    AbstractValue closure =
        AbstractValue.of(AllocationRule.make(caller, lambda.className(), ObjectFields.BLANK));
    AbstractValue[] captured = popArguments();
    for (int i = 0; i < captured.length; i++) {
      rules.store(closure, lambda.captureField(i), captured[i], true);
    }
    AllocationRule.escapeIfFinalizable(caller, closure);
    return closure;
  }

  /** The new string may share the bytes of one that it is made from. */
  private boolean concatenate() {
    AbstractObject text = AllocationRule.make(caller, Types.STRING, ObjectFields.OPAQUE);
    text.escape().note(EscapeState.Trait.UNSIZED);
    AbstractValue[] parts = popArguments();
    uses.passToCall(site.method(), interpreter.state.heap(), parts);
    AbstractValue bytes =
        AbstractValue.of(interpreter.objects.shared(FieldRef.STRING_BYTES.descriptor()));
    for (int i = 0; i < parts.length; i++) {
      AbstractValue part = parts[i];
      if (site.isReference(i)
          && link != null
          && !Types.STRING.equals(Types.of(site.parameters()[i]))) {
        CallOutcome outcome =
            link instanceof Link.Direct direct
                ? LocalSummaryApplication.of(
                    caller, direct.target(), new AbstractValue[] {part}, false)
                : linked(VALUE_OF, new AbstractValue[] {part});
        conclude(outcome);
        part = outcome.result;
      }
      bytes = bytes.join(rules.load(part, FieldRef.STRING_BYTES));
    }
    rules.store(AbstractValue.of(text), FieldRef.STRING_BYTES, bytes, false);
    boolean fresh =
        Site.addsText((InvokeDynamicInsnNode) caller.methodCode.code().instruction(caller.at));
    caller.produce(
        fresh
            ? AbstractValue.of(text)
            : AbstractValue.of(text).with(interpreter.objects.constant(Types.STRING)),
        1);
    return true;
  }

  private AbstractValue[] popArguments() {
    AbstractValue[] arguments = new AbstractValue[site.parameters().length];
    for (int i = arguments.length - 1; i >= 0; i--) {
      AbstractValue value = caller.frame.pop(site.parameters()[i].getSize());
      arguments[i] =
          site.isReference(i) == value.isReference()
              ? value
              : site.isReference(i) ? AbstractValue.UNTRACKED : AbstractValue.ANY;
    }
    return arguments;
  }

  private boolean conclude(CallOutcome outcome) {
    if (outcome.throwing != null) {
      interpreter.state.resume(outcome.throwing);
      noteKept(outcome.exception);
      caller.raise(outcome.exception, true);
    }
    if (outcome.returning != null) {
      interpreter.state.resume(outcome.returning);
    }
    return outcome.returning != null;
  }

  /** Tells the listener that a result or an exception is a new reference to its objects. */
  private void noteKept(AbstractValue handedBack) {
    if (interpreter.listener != null && caller.chain.isRoot()) {
      for (AbstractObject object : handedBack.objects()) {
        interpreter.listener.keeps(interpreter.at(), object);
      }
    }
  }

  private CallOutcome linked(CallSite call, AbstractValue[] arguments) {
    if (link instanceof Link.Direct direct) {
      observe(direct.target());
      boolean wanted =
          call.method().resultType() != null && (direct.needed() || caller.chain.isRoot());
      return enter(direct.target(), arguments, wanted);
    }
    observe(null);
    return unknown(
        arguments,
        link instanceof Link.Escapes escapes ? escapes.route() : EscapeRoute.UNKNOWN_CALL,
        true);
  }

  private CallOutcome dispatch(Link.Virtual virtual, AbstractValue[] arguments) {
    AbstractHeap before = interpreter.state.heap();
    CallOutcome outcome = new CallOutcome();
    Receivers receivers = Receivers.of(interpreter, site.method(), virtual.calls(), arguments);
    receivers
        .byTarget()
        .forEach(
            (target, receiver) -> {
              observe(target);
              interpreter.state.resume(before);
              outcome.absorb(
                  enter(target, with(receiver, arguments), site.method().resultType() != null));
            });
    if (receivers.unknown().objects().length > 0) {
      observe(null);
      interpreter.state.resume(before);
      boolean passed =
          Arrays.stream(receivers.unknown().objects())
              .anyMatch(object -> object.kind() == AbstractObject.Kind.FROM_CALLER);
      outcome.absorb(
          unknown(with(receivers.unknown(), arguments), EscapeRoute.UNKNOWN_CALL, passed));
    } else if (receivers.byTarget().isEmpty()) {
      outcome.returns(
          site.method().resultType() == null ? AbstractValue.ANY : AbstractValue.UNTRACKED, before);
    }
    return outcome;
  }

  private static AbstractValue[] with(AbstractValue receiver, AbstractValue[] arguments) {
    AbstractValue[] narrowed = new AbstractValue[arguments.length];
    System.arraycopy(arguments, 0, narrowed, 0, narrowed.length);
    narrowed[0] = receiver.named(arguments[0].name());
    return narrowed;
  }

  private CallOutcome enter(MethodContext target, AbstractValue[] arguments, boolean resultWanted) {
    CallChain callee = caller.chain.inlined(caller.at, target);
    MethodCode candidate =
        callee != null
            ? null
            : InliningPolicy.candidate(caller, target, site, arguments, resultWanted);
    if (candidate != null) {
      CallOutcome summarised =
          InliningPolicy.isLastResort(candidate)
              ? LocalSummaryApplication.ifLossless(caller, target, arguments)
              : null;
      if (summarised != null) {
        return summarised;
      }
      if (InliningPolicy.isLastResort(candidate)
          && !InliningPolicy.concernsSite(caller, arguments)) {
        return LocalSummaryApplication.of(caller, target, arguments, true);
      }
      interpreter.countInlinedCall();
      callee = caller.chain.inline(caller.at, candidate);
    }
    if (callee != null) {
      return interpreter.runCallee(
          new Activation(interpreter, callee, caller.isGuarded()), site, arguments);
    }
    if (resultWanted || rules.hasLocal(arguments)) {
      return LocalSummaryApplication.of(caller, target, arguments, true);
    }
    return unknown(arguments, EscapeRoute.UNKNOWN_CALL, false);
  }

  private CallOutcome unknown(AbstractValue[] arguments, EscapeRoute route, boolean interpreted) {
    uses.passToCall(site.method(), interpreter.state.heap(), arguments);
    rules.letEscape(arguments, route, interpreted);
    CallOutcome outcome = new CallOutcome();
    outcome.returns(rules.unknownOf(site.method().resultType()), interpreter.state.heap());
    if (caller.isGuarded()) {
      outcome.raises(
          AbstractValue.of(interpreter.objects.shared(Types.THROWABLE)), interpreter.state.heap());
    }
    return outcome;
  }

  /** Null stands for unknown code. */
  private void observe(@Nullable MethodContext target) {
    if (interpreter.listener != null && caller.chain.isRoot()) {
      interpreter.listener.calls(
          interpreter.at(),
          target == null || target.joinedBelow() != null ? Targets.UNKNOWN : Targets.of(target));
    }
  }
}
