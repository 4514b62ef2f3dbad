package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.UseLists;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.web.Use;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/**
 * The scalar replacement pass. Tries each allocation of a method, and each call that returns a new
 * object, on a copy of the graph. It keeps a copy only if an allocation is gone and the code
 * verifies and fits the budget.
 */
public final class ScalarPass {
  private static final String PASS = "scalar";
  private static final int MAX_ROUNDS = 4;

  /** All the rewrites of a method together may add this many times what one in a loop may. */
  private static final int MAX_ALLOWANCES = 3;

  /** Allocations that can only be removed together pool their growth budgets, up to this many. */
  private static final int MAX_SITES = 2;

  /** Bounds the time for one method: its nodes, summed over the trials. */
  private static final int MAX_WORK = 150_000;

  /** An allocation with this share of a profile's bytes may spend what one in a loop may. */
  private static final double AS_IN_LOOP = 0.005;

  /** Why a candidate is still there, and in which graph that was found. */
  private record Failure(String cause, Graph graph, boolean wantedToSink) {}

  private final ScalarContext scalar;
  private final PassContext context;
  private final Method host;
  private final DecisionLog log;
  private final IdentityHashMap<NodeOrigin, Failure> failures = new IdentityHashMap<>();
  private final int firstSize;
  private Graph graph;
  private UseLists uses;
  private int size;
  private int work;

  private ScalarPass(ScalarContext scalar, Method host, Graph graph, int size, DecisionLog log) {
    this.scalar = scalar;
    this.context = scalar.context();
    this.host = host;
    this.graph = graph;
    this.uses = new UseLists(graph);
    this.size = size;
    this.firstSize = size;
    this.log = log;
  }

  /** Returns the best graph found, starting from one whose code has some size. */
  public static Graph run(
      ScalarContext scalar, Method host, Graph graph, int size, DecisionLog log) {
    ScalarPass removal = new ScalarPass(scalar, host, graph, size, log);
    removal.repeat(false);
    if (scalar.context().budget().sinks()) {
      removal.repeat(true);
    }
    for (IrNode candidate : removal.graph.nodes()) {
      Failure failure = removal.failures.get(candidate.origin);
      if (failure != null && candidate.origin.isOwn() && removal.isCandidate(candidate, true)) {
        log.refused(PASS, candidate, DecisionLog.describe(candidate), failure.cause());
      }
    }
    return removal.graph;
  }

  private void repeat(boolean sinks) {
    boolean changed = true;
    for (int round = 0; round < MAX_ROUNDS && changed; round++) {
      changed = round(sinks);
    }
  }

  private boolean round(boolean sinks) {
    Set<NodeOrigin> tried = Collections.newSetFromMap(new IdentityHashMap<>());
    boolean changed = false;
    boolean stale = true;
    while (stale) {
      stale = false;
      for (IrNode node : graph.nodes()) {
        if (!stale && isCandidate(node, sinks) && tried.add(node.origin)) {
          stale = attempt(node, sinks);
          changed |= stale;
        }
      }
    }
    return changed;
  }

  /** Like sinking, a guard leaves a path that allocates, so both come last. */
  private boolean isCandidate(IrNode node, boolean guards) {
    return !node.isPinned()
        && Heat.isHot(context.heat().share(node, context.classes(), made -> true))
        && (Virtualizable.allocates(node)
            || scalar.factories().factory(node) != null
            || (guards && scalar.factories().likelyFactory(node) != null)
            || (guards && scalar.factories().capturedBy(node) != null))
        && Heat.isHot(shareOf(node));
  }

  /** The share of a profile's bytes that removing what a candidate makes may save. */
  private double shareOf(IrNode candidate) {
    if (!context.heat().isProfiled()) {
      return 1;
    }
    boolean allocates = Virtualizable.allocates(candidate);
    List<VirtualKind> kinds = scalar.factories().kindsFrom(candidate);
    return context
        .heat()
        .share(
            candidate,
            context.classes(),
            made ->
                (allocates && made.depth() == 0)
                    || kinds.stream().anyMatch(kind -> mayBe(kind, made)));
  }

  /** Whether a profile may list the objects of a kind under some type. */
  private static boolean mayBe(VirtualKind kind, Heat.Cause made) {
    String type = made.type();
    if (type == null || made.mayBe(kind.type())) {
      return true;
    }
    return kind instanceof VirtualKind.Lambda
        ? type.contains("$$Lambda")
        : kind instanceof VirtualKind.StandIn && type.startsWith("java.");
  }

  private boolean attempt(IrNode candidate, boolean sinks) {
    Failure earlier = failures.get(candidate.origin);
    if (earlier != null && earlier.graph() == graph && !(sinks && earlier.wantedToSink())) {
      return false;
    }
    String cause = obviousObstacle(candidate);
    boolean wantedToSink = false;
    TrialPolicy policy =
        cause == null ? new TrialPolicy(context.budget().callee(), true, sinks) : null;
    while (policy != null) {
      Map<IrNode, IrNode> clones = new HashMap<>();
      Trial trial = new Trial(scalar, host, graph.copy(clones), policy);
      work += clones.size();
      try {
        trial.replacement().replace(requireNonNull(clones.get(candidate)));
        trial.repair();
        accept(trial, candidate);
        return true;
      } catch (Bailout e) {
        cause = cause == null ? e.reason() : cause;
        wantedToSink |= trial.wantedToSink;
      }
      policy =
          trial.aggressive && policy.replacesHolders()
              ? new TrialPolicy(CallPlanner.TRIVIAL, false, sinks)
              : null;
    }
    failures.put(
        candidate.origin, new Failure(requireNonNull(cause), graph, wantedToSink && !sinks));
    return false;
  }

  private @Nullable String obviousObstacle(IrNode candidate) {
    Method factory = scalar.factories().factory(candidate);
    if (factory == null && Virtualizable.allocates(candidate)) {
      try {
        Virtualizable.of(candidate, context.classes());
      } catch (Bailout e) {
        return e.reason();
      }
    }
    if (isCached(candidate, factory)) {
      return "the JDK hands out a shared object";
    }
    if (ControlPaths.onlyThrows(candidate.block())) {
      return "it is made only on the way to an exception";
    }
    String escape =
        scalar.factories().capturedBy(candidate) == null ? certainEscape(candidate) : null;
    if (escape != null) {
      return escape;
    }
    if (scalar.fuel().isSpent()) {
      return Fuel.SPENT;
    }
    return work > MAX_WORK ? "the method has too many candidates" : null;
  }

  /** Most objects plainly leave on every path, which the use lists show without a trial. */
  private @Nullable String certainEscape(IrNode candidate) {
    List<UseLists.Input> escapes =
        uses.through(candidate, user -> user.opcode == Opcodes.CHECKCAST).stream()
            .filter(ScalarPass::leaves)
            .toList();
    Set<Block> blocks = escapes.stream().map(UseLists.Input::block).collect(Collectors.toSet());
    return escapes.isEmpty() || ControlPaths.canAvoid(candidate.block(), blocks)
        ? null
        : Use.describeEscape(escapes.get(0).user(), escapes.get(0).position());
  }

  private static boolean leaves(UseLists.Input use) {
    return switch (use.user().opcode) {
      case Opcodes.RETURN, Opcodes.ATHROW, Opcodes.PUTSTATIC -> true;
      case Opcodes.PUTFIELD, Opcodes.AASTORE ->
          use.position() > 0 && use.user().input(0).uncast().opcode == Op.PARAMETER;
      default -> false;
    };
  }

  private static boolean isCached(IrNode candidate, @Nullable Method factory) {
    if (factory != null) {
      return factory.owner.home == ClassInfo.Home.STAND_IN && factory.node.name.equals("empty");
    }
    return candidate.opcode == Opcodes.INVOKESTATIC
        && (candidate.input(0).operand instanceof Integer
            || candidate.input(0).operand instanceof Long)
        && candidate.input(0).isConstant()
        && Math.abs(candidate.input(0).operand(Number.class).doubleValue()) <= Byte.MAX_VALUE;
  }

  private void accept(Trial trial, IrNode candidate) {
    MethodNode code = Emitter.emit(trial.graph, host, context.classes());
    int newSize = Method.sizeOf(code);
    int growth = newSize - size + scalar.variants().unchargedSize(code, host);
    // A recursive variant that fell back on its original would make new return buffers at every
    // level.
    boolean inLoop =
        trial.gainsInLoop()
            || (context.heat().isProfiled() && shareOf(candidate) >= AS_IN_LOOP)
            || scalar.variants().calledBy(code).contains(host);
    int allowed =
        Math.min(trial.siteCount(), MAX_SITES)
            * (inLoop ? context.budget().growthInLoop() : context.budget().growth());
    if (growth > allowed) {
      throw new Bailout(
          "it would cost " + growth + " bytes of code, and " + allowed + " are allowed");
    }
    if (newSize > firstSize + MAX_ALLOWANCES * context.budget().growthInLoop()) {
      throw new Bailout("the method has grown enough");
    }
    if (!inLoop && size <= Emitter.MAX_INLINED_SIZE && newSize > Emitter.MAX_INLINED_SIZE) {
      throw new Bailout("the method would be too large for HotSpot to inline");
    }
    scalar.variants().charge(code, host);
    log.rewrote(
        trial.hasSunk() ? "sink" : PASS, candidate, DecisionLog.describe(candidate), trial.proof());
    graph = trial.graph;
    uses = new UseLists(graph);
    size = newSize;
  }
}
