package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Budget;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.ir.Dynamic;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.MethodNode;

/**
 * Tries each allocation of a method, and each call that returns a new object, on a copy of the
 * graph. It keeps a copy only if an allocation is gone and the code verifies and fits the budget.
 */
public final class Removal {
  private static final String PASS = "scalar";
  private static final int MAX_ROUNDS = 4;

  /** All the rewrites of a method together may add this many times what one in a loop may. */
  private static final int MAX_ALLOWANCES = 3;

  /** Allocations that can only go together pool their allowances, up to this many. */
  private static final int MAX_SITES = 2;

  /** Bounds the time for one method: its nodes, summed over the trials. */
  private static final int MAX_WORK = 150_000;

  /** Why a seed is still there, and in which graph that was found. */
  private record Failure(String cause, Graph graph, boolean wantedToSink) {}

  private final ScalarContext scalar;
  private final PassContext context;
  private final Method host;
  private final Journal journal;
  private final IdentityHashMap<Origin, Failure> failures = new IdentityHashMap<>();
  private final int firstSize;
  private Graph graph;
  private int size;
  private int work;

  private Removal(ScalarContext scalar, Method host, Graph graph, int size, Journal journal) {
    this.scalar = scalar;
    this.context = scalar.context();
    this.host = host;
    this.graph = graph;
    this.size = size;
    this.firstSize = size;
    this.journal = journal;
  }

  /** Returns the best graph found, starting from one whose code has some size. */
  public static Graph run(
      ScalarContext scalar, Method host, Graph graph, int size, Journal journal) {
    Removal removal = new Removal(scalar, host, graph, size, journal);
    removal.repeat(false);
    if (scalar.context().budget().sinks()) {
      removal.repeat(true);
    }
    for (Node seed : removal.graph.nodes()) {
      Failure failure = removal.failures.get(seed.origin);
      if (failure != null && seed.origin.isOwn() && removal.isSeed(seed, true)) {
        journal.refused(PASS, seed, describe(seed), failure.cause());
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
    Set<Origin> tried = Collections.newSetFromMap(new IdentityHashMap<>());
    boolean changed = false;
    boolean stale = true;
    while (stale) {
      stale = false;
      for (Node node : graph.nodes()) {
        if (!stale && isSeed(node, sinks) && tried.add(node.origin)) {
          stale = attempt(node, sinks);
          changed |= stale;
        }
      }
    }
    return changed;
  }

  /**
   * Like sinking, a guess at a receiver's class leaves a path that allocates, so both come last.
   */
  private boolean isSeed(Node node, boolean guesses) {
    return !node.isPinned()
        && (Kinds.allocates(node)
            || scalar.factories().factory(node) != null
            || (guesses && scalar.factories().likelyFactory(node) != null));
  }

  private boolean attempt(Node seed, boolean sinks) {
    Failure earlier = failures.get(seed.origin);
    if (earlier != null && earlier.graph() == graph && !(sinks && earlier.wantedToSink())) {
      return false;
    }
    String cause = obviousCause(seed);
    boolean wantedToSink = false;
    Tactic tactic = cause == null ? new Tactic(context.budget().callee(), true, sinks) : null;
    while (tactic != null) {
      Map<Node, Node> twins = new HashMap<>();
      Trial trial = new Trial(scalar, host, graph.copy(twins), tactic);
      work += twins.size();
      try {
        trial.dissolver().dissolve(requireNonNull(twins.get(seed)));
        trial.repair();
        accept(trial, seed);
        return true;
      } catch (Refusal e) {
        cause = cause == null ? e.reason() : cause;
        wantedToSink |= trial.wantedToSink;
      }
      tactic =
          trial.generous && tactic.opensHolders() ? new Tactic(Calls.TRIVIAL, false, sinks) : null;
    }
    failures.put(seed.origin, new Failure(requireNonNull(cause), graph, wantedToSink && !sinks));
    return false;
  }

  private @Nullable String obviousCause(Node seed) {
    Method factory = scalar.factories().factory(seed);
    if (factory == null && Kinds.allocates(seed)) {
      try {
        Kinds.of(seed, context.classes());
      } catch (Refusal e) {
        return e.reason();
      }
    }
    if (isCached(seed, factory)) {
      return "the JDK hands out a shared object";
    }
    if (Paths.onlyThrows(seed.block())) {
      return "it is made only on the way to an exception";
    }
    if (scalar.fuel().isSpent()) {
      return Fuel.SPENT;
    }
    return work > MAX_WORK ? "the method has too many candidates" : null;
  }

  private static boolean isCached(Node seed, @Nullable Method factory) {
    if (factory != null) {
      return factory.owner.home == ClassInfo.Home.STAND_IN && factory.node.name.equals("empty");
    }
    return seed.opcode == Opcodes.INVOKESTATIC
        && (seed.input(0).operand instanceof Integer || seed.input(0).operand instanceof Long)
        && seed.input(0).isConstant()
        && Math.abs(seed.input(0).operand(Number.class).doubleValue()) <= Byte.MAX_VALUE;
  }

  private void accept(Trial trial, Node seed) {
    MethodNode code = Emitter.emit(trial.graph, host, context.classes());
    int newSize = Method.sizeOf(code);
    int growth = newSize - size + scalar.variants().unpaidSize(code, host);
    // A recursive variant that fell back on its original would make new carriers at every level.
    boolean inLoop = trial.gainsInLoop() || scalar.variants().calledBy(code).contains(host);
    int allowed =
        Math.min(trial.siteCount(), MAX_SITES)
            * (inLoop ? context.budget().growthInLoop() : context.budget().growth());
    if (growth > allowed) {
      throw new Refusal(
          "it would cost " + growth + " bytes of code, and " + allowed + " are allowed");
    }
    if (newSize > firstSize + MAX_ALLOWANCES * context.budget().growthInLoop()) {
      throw new Refusal("the method has grown enough");
    }
    if (!inLoop && size <= Budget.MAX_INLINED_SIZE && newSize > Budget.MAX_INLINED_SIZE) {
      throw new Refusal("the method would be too large for HotSpot to inline");
    }
    scalar.variants().pay(code, host);
    journal.rewrote(trial.hasSunk() ? "sink" : PASS, seed, describe(seed), trial.proof());
    graph = trial.graph;
    size = newSize;
  }

  /** What a node makes, for the log. */
  public static String describe(Node seed) {
    return switch (seed.opcode) {
      case Op.CONSTRUCT -> "new " + seed.member().owner().replace('/', '.');
      case Op.NEW_ARRAY, Opcodes.MULTIANEWARRAY ->
          "new " + Type.getType(seed.type()).getClassName();
      case Opcodes.INVOKEDYNAMIC -> "lambda " + seed.operand(Dynamic.class).type().getClassName();
      default -> "result of " + seed.member();
    };
  }
}
