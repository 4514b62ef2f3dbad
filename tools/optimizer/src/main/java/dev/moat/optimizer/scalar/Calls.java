package dev.moat.optimizer.scalar;

import dev.moat.api.Route;
import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.web.Use;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Chooses between inlining a call and calling a variant. A method refuses if neither will do. */
final class Calls {
  /** A callee this small costs little more than the call. */
  static final int TRIVIAL = 35;

  private static final Member GET_CLASS =
      new Member(Classes.OBJECT, "getClass", "()Ljava/lang/Class;");

  private static final Set<Route> BEYOND_THE_CALL =
      Set.of(Route.STATIC, Route.THREAD, Route.PARAM, Route.RETURN, Route.THROW);

  /**
   * What to do with a call that is given a virtual object.
   *
   * @param guard the kind that the code is for, if it is not for whatever the input may be
   */
  record Plan(Use use, Expansion expansion, @Nullable Kind guard) {
    void apply() {
      Node call = use.user();
      Snippet code = new Snippet(call);
      if (guard == null || use.value().uncast().opcode == Op.VIRTUAL) {
        expansion.build(code, call.inputs);
      } else {
        Block otherwise = code.whenKind(use.value(), guard);
        expansion.build(code, call.inputs);
        code.resume(otherwise);
        code.give(code.repeat(call.inputs).pin());
      }
      code.replace();
    }
  }

  private final Trial trial;
  private final ScalarContext scalar;
  private final PassContext context;

  Calls(Trial trial) {
    this.trial = trial;
    this.scalar = trial.scalar;
    this.context = trial.context;
  }

  Plan plan(Use use) {
    Node call = use.user();
    Kind kind = use.kinds().get(0);
    Kind first = use.position() == 0 ? kind : null;
    boolean isStatic = call.opcode == Opcodes.INVOKESTATIC;
    if (trial.isLeftOver(call) || (isStatic && call.isPinned() && call.origin.offset() < 0)) {
      throw new Refusal("that call has to stay");
    }
    Expansion specified = context.callees().specified(call, first);
    if (specified != null) {
      return new Plan(use, specified, first);
    }
    Method target = movableTarget(call, first);
    boolean unrolls = target.owner.home == ClassInfo.Home.STAND_IN && first instanceof Kind.Array;
    if (target.node.name.startsWith("hash") && unrolls && use.value().uncast().opcode == Op.PHI) {
      throw new Refusal("its length is not known there");
    }
    if (isWorthInlining(call, target)) {
      return new Plan(use, context.callees().inlined(target, first), isStatic ? null : first);
    }
    if (target.size() > context.budget().variant()) {
      throw new Refusal(target + " is too large or recursive for this level");
    }
    if (mayOutlive(target, use.position())) {
      throw new Refusal("the analysis finds that it may outlive the call");
    }
    return new Plan(use, scalar.variants().takingFields(trial, target, use.position(), kind), kind);
  }

  /** Code for a call that returns a new object, in which that object is in view. */
  Expansion opening(Node call) {
    Method likely = scalar.factories().likelyFactory(call);
    if (likely != null) {
      return guarded(call, likely);
    }
    Method target = movableTarget(call, null);
    if (isWorthInlining(call, target)) {
      return context.callees().inlined(target, null);
    }
    boolean recursive = isRecursive(target);
    Carriers carriers = carriers(call, target, recursive);
    if (!carriers.types().isEmpty() && !recursive) {
      if (!Paths.isInLoop(call.block())) {
        throw new Refusal(target + " is too large to inline, and is not called in a loop");
      }
      // A copy costs no more code than a variant, and a loop may be too short to pay for arrays.
      if (trial.tactic.opensHolders()
          && target.size() <= context.budget().variant()
          && canInline(call, target)) {
        trial.generous = true;
        return context.callees().inlined(target, null);
      }
      if (carriers.results().other()) {
        throw new Refusal(target + " is too large to inline, and may return an old object");
      }
    }
    return scalar.variants().givingFields(trial, target, carriers);
  }

  /** Inlines the likely target behind a test of the receiver's class. Others get the call. */
  private Expansion guarded(Node call, Method likely) {
    String obstacle = context.callees().obstacle(likely);
    if (obstacle != null || !isWorthInlining(call, likely)) {
      throw new Refusal(obstacle != null ? obstacle : "which method runs is not known");
    }
    Type expected = Type.getObjectType(call.member().owner());
    return (code, arguments) -> {
      Node actual = code.call(Opcodes.INVOKEVIRTUAL, GET_CLASS, arguments.subList(0, 1));
      Block otherwise =
          code.when(Opcodes.IF_ACMPEQ, actual, code.add(Opcodes.LDC, Sort.REFERENCE, expected));
      context.callees().inlined(likely, null).build(code, arguments);
      code.resume(otherwise);
      code.give(code.repeat(arguments).pin());
    };
  }

  /** A recursion hands back every field, so that all its calls share one variant and its arrays. */
  private Carriers carriers(Node call, Method target, boolean recursive) {
    Factories.Results results = scalar.factories().resultsOf(target);
    Map<Kind, List<Member>> read = new LinkedHashMap<>();
    for (Kind kind : results.kinds()) {
      read.put(kind, recursive ? kind.fields() : Reads.of(context, trial.graph, call, kind));
    }
    return new Carriers(results, read, target.member().type());
  }

  /**
   * What the receivers of some calls come from, where only their classes would tell what runs. In
   * {@code z = z.times(z).plus(c)}, the result of {@code times} has to go together with {@code z}.
   */
  List<Node> receiverSources(List<Node> calls) {
    Set<Node> found =
        Paths.closure(
            calls, call -> hasUnknownTarget(call) ? Values.sources(call.input(0)) : List.of());
    calls.forEach(found::remove);
    return List.copyOf(found);
  }

  private boolean hasUnknownTarget(Node call) {
    return Op.isCall(call.opcode)
        && call.opcode != Opcodes.INVOKESTATIC
        && !call.isPinned()
        && context.callees().target(call, null) == null;
  }

  /** The body of the method that a call runs, since the call cannot stay. */
  Expansion forced(Node call) {
    Method target = movableTarget(call, null);
    if (!canInline(call, target)) {
      throw new Refusal(target + " is recursive");
    }
    return context.callees().inlined(target, null);
  }

  private Method movableTarget(Node call, @Nullable Kind kind) {
    if (call.isConstructorCall() && call.input(0).uncast().opcode != Op.VIRTUAL) {
      throw new Refusal("the constructor of a real object must run");
    }
    Method target = context.callees().target(call, kind);
    if (target == null) {
      throw new Refusal("which method runs is not known");
    }
    String obstacle = context.callees().obstacle(target);
    if (obstacle != null) {
      throw new Refusal(obstacle);
    }
    return target;
  }

  private boolean isWorthInlining(Node call, Method target) {
    boolean mustBe =
        target.member().isConstructor() || target.owner.home == ClassInfo.Home.STAND_IN;
    boolean worth = canInline(call, target) && (mustBe || target.size() <= trial.tactic.callee());
    trial.generous |= worth && !mustBe && target.size() > TRIVIAL;
    return worth;
  }

  private boolean canInline(Node call, Method target) {
    return target.owner.home == ClassInfo.Home.STAND_IN
        || (!target.isMade() && !call.origin.isWithin(target.member()) && !isRecursive(target));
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

  /** An unknown call is no reason: the class of a virtual object settles it. */
  private boolean mayOutlive(Method target, int position) {
    return context
        .facts()
        .parameter(target, position)
        .filter(parameter -> !Collections.disjoint(parameter.routes(), BEYOND_THE_CALL))
        .isPresent();
  }
}
