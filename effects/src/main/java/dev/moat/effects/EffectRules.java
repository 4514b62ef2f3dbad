package dev.moat.effects;

import static java.util.Objects.requireNonNull;

import com.google.common.base.Suppliers;
import dev.moat.callgraph.Link;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Targets;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.CallTargets;
import dev.moat.ipo.Engine;
import dev.moat.ipo.graph.Node;
import dev.moat.ipo.query.TargetsByTypeFlow;
import dev.moat.program.classfile.Code;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;

/**
 * The effects of each instruction of one body. What it does to an object that was made during the
 * call is no effect, and a callee's effects count only as far as they reach beyond such objects.
 *
 * <pre>{@code
 * static String name(int i) { return new StringBuilder().append(i).toString(); }  // pure
 * }</pre>
 */
final class EffectRules {
  /**
   * Below so many calls that a callee left pending, a target follows its own calls by their types.
   */
  private static final int MAX_NESTED_CALLS = 3;

  private final Engine engine;
  private final FieldKinds fields;
  private final EffectContext own;
  private final LinkedBody body;
  private final Code code;
  private final BodyObjects objects;
  private final Supplier<Optional<OperandSources>> operands;
  private final List<Operation> operations = new ArrayList<>();

  /** Something that an instruction does. */
  record Operation(int at, Consumer<EffectListener> rule) {}

  EffectRules(Engine engine, FieldKinds fields, EffectContext own, LinkedBody body) {
    this.engine = engine;
    this.fields = fields;
    this.own = own;
    this.body = body;
    this.code = requireNonNull(engine.program().find(own.method().owner())).code(own.method());
    this.objects = new BodyObjects(engine, fields, body);
    this.operands =
        Suppliers.memoize(() -> Optional.ofNullable(OperandSources.of(code, body.flow())));
    if ((body.member().access() & Opcodes.ACC_SYNCHRONIZED) != 0) {
      ObjectPaths monitor = body.member().isStatic() ? ObjectPaths.SHARED : ObjectPaths.of(0);
      add(Step.NOWHERE, to -> to.effect(SideEffect.LOCK, monitor, null));
    }
    IntStream.range(0, code.size()).forEach(this::addInstruction);
    for (int i = 0; i < body.links().size(); i++) {
      addStep(body.flow().steps().get(i), body.links().get(i));
    }
    operations.sort(Comparator.comparingInt(Operation::at));
  }

  /** In the order of the code. */
  List<Operation> operations() {
    return operations;
  }

  private void add(int at, Consumer<EffectListener> rule) {
    operations.add(new Operation(at, rule));
  }

  private void addInstruction(int at) {
    int opcode = code.instruction(at).getOpcode();
    if (code.instruction(at) instanceof FieldInsnNode access) {
      add(at, to -> field(at, access, to));
    } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
      add(at, to -> onOperand(onElements(SideEffect.Kind.READ), at, 1, to));
    } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
      add(at, to -> onOperand(onElements(SideEffect.Kind.WRITE), at, 2, to));
    } else if (opcode == Opcodes.MONITORENTER || opcode == Opcodes.MONITOREXIT) {
      add(at, to -> onOperand(SideEffect.LOCK, at, 0, to));
    } else if (code.instruction(at) instanceof InvokeDynamicInsnNode call
        && call.bsm.getOwner().equals("java/lang/runtime/ObjectMethods")) {
      add(at, to -> components(call, to));
    }
    ClassInitialisers.triggeredAt(engine.program(), code, at)
        .forEach(
            name ->
                add(at, to -> emit(SideEffect.initialising(name), ObjectPaths.SHARED, null, to)));
  }

  private void addStep(Step step, Link link) {
    if (step instanceof Step.Call call) {
      add(call.at(), to -> call(call, link, to));
    } else if (step instanceof Step.Allocate && link instanceof Link.Escapes) {
      add(step.at(), to -> to.unknown(() -> "makes an object whose class has a finalizer"));
    }
  }

  private static SideEffect onElements(SideEffect.Kind kind) {
    return SideEffect.onField(kind, FieldRef.ELEMENT, false);
  }

  private void field(int at, FieldInsnNode access, EffectListener to) {
    FieldRef named = FieldRef.of(access);
    FieldRef field = engine.program().hierarchy().resolve(named);
    int opcode = access.getOpcode();
    boolean writes = opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC;
    if (field == null) {
      to.unknown(() -> "uses the missing field " + named + " (check --classpath)");
    } else if (writes || !fields.isConstant(field)) {
      SideEffect.Kind kind = writes ? SideEffect.Kind.WRITE : fields.readOf(field);
      if (opcode == Opcodes.GETSTATIC || opcode == Opcodes.PUTSTATIC) {
        to.effect(SideEffect.onField(kind, field, true), ObjectPaths.SHARED, null);
      } else {
        onOperand(SideEffect.onField(kind, field, false), at, writes ? 1 : 0, to);
      }
    }
  }

  /** The methods of a record read its fields through handles. */
  private void components(InvokeDynamicInsnNode call, EffectListener to) {
    for (Object argument : call.bsmArgs) {
      if (argument instanceof Handle getter
          && !fields.isConstant(
              new FieldRef(getter.getOwner(), getter.getName(), getter.getDesc()))) {
        to.unknown(() -> "reads " + getter.getName() + ", which is not final, through a handle");
      }
    }
  }

  private void onOperand(SideEffect effect, int at, int depth, EffectListener to) {
    OperandSources sources = operands.get().orElse(null);
    if (sources == null) {
      to.effect(effect, ObjectPaths.SHARED, null);
    } else if (sources.mayRun(at)) {
      for (int value : sources.values(at, depth)) {
        if (effect.kind() != SideEffect.Kind.READ || !objects.isConstantArray(value)) {
          emit(
              effect,
              value == Step.NONE ? BodyObjects.Pointees.SHARED : objects.of(value),
              null,
              to);
        }
      }
    }
  }

  private void call(Step.Call call, Link link, EffectListener to) {
    IntFunction<BodyObjects.Pointees> arguments =
        position -> objects.of(call.arguments()[position]);
    MethodRef method = call.method();
    if (Types.isArray(method.owner()) && method.name().equals("clone")) {
      onOperand(onElements(SideEffect.Kind.READ), call.at(), 0, to);
    } else if (link instanceof Link.Direct direct) {
      apply(new EffectContext(direct.target(), false), arguments, 0, to);
    } else if (link instanceof Link.Virtual virtual) {
      dispatch(
          new EffectSummary.Pending(method, virtual.calls()),
          call.arguments().length,
          arguments,
          0,
          to);
    } else {
      to.unknown(
          () ->
              "calls "
                  + method.shortName()
                  + ", "
                  + (call.dispatch() == Step.Dispatch.DYNAMIC
                          || method.owner().startsWith("java/lang/invoke/")
                      ? "which is linked at run time"
                      : engine.dispatcher().doubts().ofLookup(method.owner(), method)));
    }
  }

  private void apply(
      EffectContext callee,
      IntFunction<BodyObjects.Pointees> arguments,
      int depth,
      EffectListener to) {
    EffectSummary summary = to.summary(callee);
    summary.effects.forEach((effect, on) -> emit(effect, objects.find(on, arguments), callee, to));
    summary.pending.forEach(
        (call, passed) ->
            dispatch(
                call,
                passed.size(),
                position -> objects.find(passed.get(position), arguments),
                depth + 1,
                to));
  }

  /** A receiver of known class has one target, and one that comes from a caller is left to it. */
  private void dispatch(
      EffectSummary.Pending call,
      int count,
      IntFunction<BodyObjects.Pointees> given,
      int depth,
      EffectListener to) {
    List<BodyObjects.Pointees> arguments = IntStream.range(0, count).mapToObj(given).toList();
    BodyObjects.Pointees receiver = arguments.get(0);
    for (Node node : receiver.exact()) {
      Targets targets = engine.dispatcher().onClass(requireNonNull(node.type()), call.method());
      enter(
          call,
          targets,
          depth >= MAX_NESTED_CALLS,
          with(new BodyObjects.Pointees(Set.of(node), ObjectPaths.NONE), arguments),
          depth,
          to);
    }
    ObjectPaths passed = new ObjectPaths(false, receiver.foreign().paths());
    if (receiver.foreign().shared()) {
      enter(
          call,
          targets(call, call.method().owner()),
          true,
          with(BodyObjects.Pointees.SHARED, arguments),
          depth,
          to);
    }
    if (own.complete()) {
      passed
          .paths()
          .forEach(
              (end, via) ->
                  enter(
                      call,
                      targets(call, typeAt(end, call.method())),
                      true,
                      with(
                          new BodyObjects.Pointees(
                              Set.of(), new ObjectPaths(false, Map.of(end, via))),
                          arguments),
                      depth,
                      to));
    } else if (!passed.isEmpty()) {
      to.pending(
          call,
          IntStream.range(0, count)
              .mapToObj(i -> i == 0 ? passed : nameable(arguments.get(i)))
              .toList());
    }
  }

  /** A caller cannot name what this body made, which may lead anywhere. */
  private static ObjectPaths nameable(BodyObjects.Pointees argument) {
    return argument.exact().isEmpty()
        ? argument.foreign()
        : argument.foreign().union(ObjectPaths.SHARED);
  }

  private String typeAt(ObjectPaths.End end, MethodRef called) {
    if (end.last() != null) {
      return Objects.requireNonNullElse(end.last().type(), called.owner());
    }
    String exact = end.parameter() == 0 ? own.context().receiver() : null;
    return exact != null ? exact : requireNonNull(body.member().parameterTypes()[end.parameter()]);
  }

  private Targets targets(EffectSummary.Pending call, String type) {
    Targets any = new CallTargets(engine).onType(type, call.method());
    return new TargetsByTypeFlow(
            call.method(), call.source(), null, TargetsByTypeFlow.Allowance.NONE)
        .narrow(any, engine.facts(Typing.SURE));
  }

  private void enter(
      EffectSummary.Pending call,
      Targets targets,
      boolean complete,
      IntFunction<BodyObjects.Pointees> arguments,
      int depth,
      EffectListener to) {
    if (!targets.known()) {
      to.unknown(
          () ->
              (depth == 0 ? "calls " : "leads to a call of ")
                  + call.method().shortName()
                  + ", "
                  + engine.dispatcher().doubts().ofCall(call.method()));
    }
    targets
        .contexts()
        .forEach(target -> apply(new EffectContext(target, complete), arguments, depth, to));
  }

  private static IntFunction<BodyObjects.Pointees> with(
      BodyObjects.Pointees receiver, List<BodyObjects.Pointees> arguments) {
    return position -> position == 0 ? receiver : arguments.get(position);
  }

  private void emit(
      SideEffect effect,
      BodyObjects.Pointees on,
      @Nullable EffectContext callee,
      EffectListener to) {
    emit(effect, on.seenByCaller(effect.equals(SideEffect.LOCK)), callee, to);
  }

  private void emit(
      SideEffect effect, ObjectPaths on, @Nullable EffectContext callee, EffectListener to) {
    if (!on.isEmpty()
        && (effect.kind() != SideEffect.Kind.INITIALISE
            || !ClassInitialisers.hasBegun(engine.program(), effect.subject(), own.method()))) {
      to.effect(effect, on, callee);
    }
  }
}
