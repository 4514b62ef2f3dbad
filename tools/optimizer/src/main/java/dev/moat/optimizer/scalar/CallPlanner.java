package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Route;
import dev.moat.optimizer.classes.Access;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Linkage;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.web.PhiWeb;
import dev.moat.optimizer.web.Use;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Chooses between inlining a call and calling a variant. Bails out if neither is possible. */
final class CallPlanner {
  /** A callee this small costs little more than the call. */
  static final int TRIVIAL = 35;

  private static final Set<Route> BEYOND_THE_CALL =
      Set.of(Route.STATIC, Route.THREAD, Route.PARAM, Route.RETURN, Route.THROW);

  /**
   * What to do with a call that is given a virtual object.
   *
   * @param guard the kind to test for before the expansion runs; null if it suits any input
   */
  record Plan(Use use, Expansion expansion, @Nullable VirtualKind guard) {
    void apply() {
      IrNode call = use.user();
      Snippet code = new Snippet(call);
      if (guard == null || use.value().uncast().opcode == Op.VIRTUAL) {
        expansion.build(code, call.inputs);
      } else {
        Block otherwise = code.whenKind(use.value(), guard);
        expansion.build(code, call.inputs);
        code.resume(otherwise);
        code.endWith(code.repeat(call.inputs).pin());
      }
      code.replace();
    }
  }

  private final Trial trial;
  private final ScalarContext scalar;
  private final PassContext context;

  CallPlanner(Trial trial) {
    this.trial = trial;
    this.scalar = trial.scalar;
    this.context = trial.context;
  }

  Plan plan(Use use, PhiWeb web) {
    IrNode call = use.user();
    VirtualKind kind = use.kinds().get(0);
    VirtualKind first = use.position() == 0 ? kind : null;
    boolean isStatic = call.opcode == Opcodes.INVOKESTATIC;
    if (trial.isFallback(call) || (isStatic && call.isPinned() && call.origin.offset() < 0)) {
      throw new Bailout("that call has to stay");
    }
    Expansion intrinsic = context.callees().intrinsic(call, first);
    if (intrinsic != null) {
      return new Plan(use, intrinsic, first);
    }
    ReceiverGuard guard =
        use.position() > 0 && !web.contains(call.input(0)) ? scalar.guards().of(call) : null;
    if (guard != null && !mayOutlive(guard.target(), use.position())) {
      return guardedPlan(use, guard);
    }
    Method target = movableTarget(call, first);
    boolean unrolls =
        target.owner.home == ClassInfo.Home.STAND_IN && first instanceof VirtualKind.Array;
    if (target.node.name.startsWith("hash") && unrolls && use.value().uncast().opcode == Op.PHI) {
      throw new Bailout("its length is not known there");
    }
    if (shouldInline(call, target)) {
      return new Plan(use, context.callees().inlined(target, first), isStatic ? null : first);
    }
    if (target.size() > context.budget().variant()) {
      throw new Bailout(target + " is too large or recursive for this level");
    }
    if (mayOutlive(target, use.position())) {
      throw new Bailout("the analysis finds that it may outlive the call");
    }
    return new Plan(
        use, scalar.variants().callWithFields(trial, target, use.position(), kind), kind);
  }

  /** Code for a call that returns a new object, which exposes its allocation to the caller. */
  Expansion exposingResult(IrNode call) {
    if (scalar.factories().likelyFactory(call) != null) {
      return guarded(call, requireNonNull(scalar.guards().of(call)));
    }
    Method target = movableTarget(call, null);
    if (shouldInline(call, target)) {
      return context.callees().inlined(target, null);
    }
    boolean recursive = isRecursive(target);
    ReturnBuffers buffers = buffers(call, target, recursive);
    if (!buffers.types().isEmpty() && !recursive) {
      if (!ControlPaths.isInLoop(call.block())) {
        throw new Bailout(target + " is too large to inline, and is not called in a loop");
      }
      // A copy costs no more code than a variant, and a loop may be too short to pay for arrays.
      if (trial.policy.replacesHolders()
          && target.size() <= context.budget().variant()
          && canInline(call, target)) {
        trial.aggressive = true;
        return context.callees().inlined(target, null);
      }
      if (buffers.results().other()) {
        throw new Bailout(target + " is too large to inline, and may return an old object");
      }
    }
    return scalar.variants().callForFields(trial, target, buffers);
  }

  /** The code of the method that a call is taken to run, behind a guard unless that is sure. */
  Expansion inlining(IrNode call, Method target) {
    ReceiverGuard guard = scalar.guards().of(call);
    if (guard != null && guard.target() == target) {
      return guarded(call, guard);
    }
    if (movableTarget(call, null) != target || !shouldInline(call, target)) {
      throw new Bailout(target + " cannot be inlined here");
    }
    return context.callees().inlined(target, null);
  }

  /** Inlines the likely target behind a test of the receiver's class. Others get the call. */
  private Expansion guarded(IrNode call, ReceiverGuard guard) {
    Method likely = guard.target();
    String obstacle = context.callees().obstacle(likely);
    if (obstacle != null) {
      throw new Bailout(obstacle);
    }
    Access access = new Access(context.classes(), trial.host.owner);
    Linkage linkage = context.classes().linkage(trial.host.owner);
    if (likely.has(Opcodes.ACC_SYNCHRONIZED)
        || !guard.types().stream()
            .allMatch(type -> access.allowsType(type) && linkage.isPresent(type))
        || !shouldInline(call, likely)) {
      throw new Bailout("which method runs is not known");
    }
    Expansion expansion = guard.around(context.callees().inlined(likely, null));
    return (code, arguments) -> {
      trial.recordGuard(guard);
      expansion.build(code, arguments);
    };
  }

  /** The object is made only for the receivers that fail the test, so this is a way of sinking. */
  private Plan guardedPlan(Use use, ReceiverGuard guard) {
    Expansion expansion = guarded(use.user(), guard);
    if (!trial.policy.sinks()) {
      trial.wantedToSink = true;
      throw new Bailout("which method runs is not known");
    }
    return new Plan(use, expansion, null);
  }

  /** A recursion hands back every field, so that all its calls share one variant and its arrays. */
  private ReturnBuffers buffers(IrNode call, Method target, boolean recursive) {
    FactoryMethods.Results results = scalar.factories().resultsOf(target);
    Map<VirtualKind, List<MemberRef>> read = new LinkedHashMap<>();
    for (VirtualKind kind : results.kinds()) {
      read.put(kind, recursive ? kind.fields() : FieldReads.of(context, trial.graph, call, kind));
    }
    return new ReturnBuffers(results, read, target.member().type());
  }

  /**
   * The sources of the receivers of those calls whose target is unknown, transitively. In {@code z
   * = z.times(z).plus(c)}, the result of {@code times} has to be replaced together with {@code z}.
   */
  List<IrNode> receiverSources(List<IrNode> calls) {
    Set<IrNode> found =
        ControlPaths.closure(
            calls, call -> hasUnknownTarget(call) ? References.sources(call.input(0)) : List.of());
    calls.forEach(found::remove);
    return List.copyOf(found);
  }

  private boolean hasUnknownTarget(IrNode call) {
    return Op.isCall(call.opcode)
        && call.opcode != Opcodes.INVOKESTATIC
        && !call.isPinned()
        && context.callees().target(call, null) == null;
  }

  /** Inlines a call whatever its size, because it would not link in the host class. */
  Expansion forced(IrNode call) {
    Method target = movableTarget(call, null);
    if (!canInline(call, target)) {
      throw new Bailout(target + " is recursive");
    }
    return context.callees().inlined(target, null);
  }

  private Method movableTarget(IrNode call, @Nullable VirtualKind kind) {
    if (call.isConstructorCall() && call.input(0).uncast().opcode != Op.VIRTUAL) {
      throw new Bailout("the constructor of a real object must run");
    }
    Method target = context.callees().target(call, kind);
    if (target == null) {
      throw new Bailout("which method runs is not known");
    }
    String obstacle = context.callees().obstacle(target);
    if (obstacle != null) {
      throw new Bailout(obstacle);
    }
    return target;
  }

  private boolean shouldInline(IrNode call, Method target) {
    boolean mustBe =
        target.member().isConstructor() || target.owner.home == ClassInfo.Home.STAND_IN;
    boolean worth = canInline(call, target) && (mustBe || target.size() <= trial.policy.callee());
    trial.aggressive |= worth && !mustBe && target.size() > TRIVIAL;
    return worth;
  }

  private boolean canInline(IrNode call, Method target) {
    return target.owner.home == ClassInfo.Home.STAND_IN
        || (!target.isGenerated()
            && !call.origin.isWithin(target.member())
            && !isRecursive(target));
  }

  private boolean isRecursive(Method method) {
    Graph body = context.callees().body(method);
    return body != null
        && !method.member().isConstructor()
        && body.nodes().stream()
            .anyMatch(
                node ->
                    method.member().equals(node.operand)
                        && context.callees().target(node, null) == method);
  }

  /** An escape to an unknown call does not count: the class of a virtual object may resolve it. */
  private boolean mayOutlive(Method target, int position) {
    return context
        .facts()
        .parameter(target, position)
        .filter(parameter -> !Collections.disjoint(parameter.routes(), BEYOND_THE_CALL))
        .isPresent();
  }
}
