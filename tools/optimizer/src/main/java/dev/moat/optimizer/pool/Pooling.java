package dev.moat.optimizer.pool;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.ClassInfo;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.classes.PoolClass;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Dominators;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.SsaVariable;
import dev.moat.optimizer.ir.UseLists;
import dev.moat.optimizer.scalar.SitePath;
import dev.moat.optimizer.web.Use;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * The pooling pass. It needs a profile, since taking and giving cost more than an object that the
 * JIT removes.
 *
 * <pre>{@code
 * StringBuilder out = ScratchPool.builder();  // was: new StringBuilder()
 * for (String part : parts) out.append(part);
 * String joined = out.toString();
 * ScratchPool.giveBuilder(out);
 * }</pre>
 *
 * @param aliased whether an array has taken the place of its copy, so that what the analysis says
 *     about its lifetime no longer holds
 */
public record Pooling(PassContext context, Method host, DecisionLog log, boolean aliased) {
  private static final String PASS = "pool";
  private static final String OUT_OF_STACK = "java/lang/VirtualMachineError";
  private static final int MAX_CANDIDATES = 24;
  private static final int MAX_DEATH_POINTS = 12;
  private static final int MAX_INLINED = 3;
  private static final Set<String> DEFINITIONS =
      Set.of("defineClass", "defineHiddenClass", "defineAnonymousClass");
  private static final Set<String> SEARCHES = Set.of("find", "matches", "lookingAt");

  /** Returns the graph with all that is worth pooling. */
  public Graph run(Graph start) {
    if (host.owner.version() < PoolClass.VERSION) {
      return start;
    }
    PoolSites sites = new PoolSites(context);
    UseLists uses = new UseLists(start);
    List<IrNode> candidates =
        new ArrayList<>(
            start.nodes().stream()
                .filter(node -> sites.isCandidate(node, uses))
                .limit(MAX_CANDIDATES)
                .toList());
    Graph graph = start;
    for (int i = 0; i < candidates.size(); i++) {
      IrNode candidate = candidates.get(i);
      Map<IrNode, IrNode> clones = new HashMap<>();
      Graph trial = graph.copy(clones);
      if (!clones.containsKey(candidate)) {
        continue;
      }
      try {
        String proof = rewrite(trial, clones.get(candidate));
        trial.normalize();
        Emitter.checkStillInlined(log.hasRewrites() ? graph : null, trial, host, context.classes());
        graph = trial;
        candidates.replaceAll(node -> clones.getOrDefault(node, node));
        log.rewrote(PASS, candidate, DecisionLog.describe(candidate), proof);
      } catch (Bailout e) {
        log.refused(PASS, candidate, DecisionLog.describe(candidate), e.reason());
      }
    }
    return graph;
  }

  private String rewrite(Graph graph, IrNode candidate) {
    Poolable kind = Poolable.of(candidate);
    if (kind != null) {
      return pool(graph, candidate, kind);
    }
    SitePath path = new PoolSites(context).pathFrom(candidate, new UseLists(graph));
    if (path == null) {
      throw new Bailout("too little of its storage is left to save");
    }
    IrNode site = path.expose(graph, candidate, (call, target) -> inline(graph, call, target));
    if (Poolable.of(site) == null) {
      throw new Bailout("it is too short here");
    }
    return pool(graph, site, requireNonNull(Poolable.of(site)));
  }

  private void inline(Graph graph, IrNode call, Method target) {
    context.callees().inlined(target, null).replace(call);
    ConstantFolder.simplify(graph, host.owner, context.classes());
  }

  /** Rewrites a graph, and returns the proof. */
  private String pool(Graph graph, IrNode site, Poolable kind) {
    if (mayBeCopiedOut()) {
      throw new Bailout("its class needs no other, and the program may define it elsewhere");
    }
    Borrowers borrowers = new Borrowers(context, graph, site, kind);
    if (!borrowers.escapes().isEmpty() && staysInFrame(site, kind)) {
      checkCapacityIsUnseen(kind);
      takeAndGive(graph, site, kind, DeathPoints.atReturns(site));
      return "the analysis proves that it stays in the frame, and has no identity";
    }
    for (int inlined = 0; inlined < MAX_INLINED && inlineEscape(graph, borrowers); inlined++) {
      borrowers = new Borrowers(context, graph, site, kind);
    }
    if (borrowers.isLent()) {
      checkCapacityIsUnseen(kind);
    }
    for (UseLists.Input escape : borrowers.escapes()) {
      if (kind != Poolable.MATCHER || !followsSearch(graph, site, escape)) {
        throw new Bailout(Use.describeEscape(escape.user(), escape.position()));
      }
    }
    takeAndGive(graph, site, kind, DeathPoints.afterLastUses(graph, site, borrowers));
    return borrowers.escapes().isEmpty()
        ? "none of its uses keeps it"
        : "it is given back only on the paths where no use has kept it";
  }

  /**
   * Agents and frameworks define such a class in another loader, where the pool would be absent.
   */
  private boolean mayBeCopiedOut() {
    Classes classes = context.classes();
    return host.owner.methods().stream()
            .flatMap(method -> method.instructions().stream())
            .filter(MethodInsnNode.class::isInstance)
            .map(call -> classes.find(((MethodInsnNode) call).owner))
            .allMatch(
                used -> used == null || used == host.owner || used.home != ClassInfo.Home.INPUT)
        && DEFINITIONS.stream().anyMatch(name -> !classes.calledMethods().ownersOf(name).isEmpty());
  }

  private boolean staysInFrame(IrNode site, Poolable kind) {
    return kind != Poolable.MATCHER
        && !(kind == Poolable.ARRAY && aliased)
        && !site.isPinned()
        && context.facts().staysWithoutIdentity(site.origin);
  }

  private void checkCapacityIsUnseen(Poolable kind) {
    if (kind.mayShowCapacity(context.classes().calledMethods())) {
      throw new Bailout("it is lent, and its capacity could tell that it was used before");
    }
  }

  /** Inlines a small method that the object escapes into, and says whether there was one. */
  private boolean inlineEscape(Graph graph, Borrowers borrowers) {
    for (UseLists.Input escape : borrowers.escapes()) {
      Method target = smallTarget(escape.user());
      if (target != null) {
        inline(graph, escape.user(), target);
        return true;
      }
    }
    return false;
  }

  private @Nullable Method smallTarget(IrNode user) {
    return Op.isCall(user.opcode) && !user.member().isConstructor()
        ? context.callees().smallTarget(user)
        : null;
  }

  /** A matcher that has searched is as good as a new one, so it may then go anywhere. */
  private static boolean followsSearch(Graph graph, IrNode site, UseLists.Input escape) {
    Dominators dominators = new Dominators(graph);
    return new UseLists(graph)
        .through(site, user -> user != escape.user() && isSameMatcher(user)).stream()
            .filter(use -> use.position() == 0 && Op.isCall(use.user().opcode))
            .map(UseLists.Input::user)
            .filter(call -> call.member().owner().equals(Poolable.MATCHER.typeMadeBy(site)))
            .anyMatch(
                call ->
                    SEARCHES.contains(call.member().name())
                        && dominators.completesBefore(call, escape));
  }

  private static boolean isSameMatcher(IrNode user) {
    return user.opcode == Opcodes.CHECKCAST
        || (Op.isCall(user.opcode)
            && user.member().owner().equals("java/util/regex/Matcher")
            && Poolable.MATCHER.isChained(user));
  }

  private void takeAndGive(Graph graph, IrNode site, Poolable kind, List<IrNode> deaths) {
    if (deaths.isEmpty() || deaths.size() > MAX_DEATH_POINTS) {
      throw new Bailout(
          deaths.isEmpty() ? "no path could give it back" : "it dies in too many places");
    }
    boolean hasHandlers = graph.blocks().stream().anyMatch(block -> !block.catches().isEmpty());
    Snippet taking = new Snippet(site);
    taking.endWith(kind.take(taking, site));
    IrNode object = taking.replace();
    List<IrNode> gives = new ArrayList<>();
    for (IrNode death : deaths) {
      Snippet code = new Snippet(death);
      IrNode give = kind.give(code, object);
      gives.add(give);
      // A full stack must not skip a "finally", whose edges only the original nodes have.
      code.endWith(hasHandlers ? code.catching(OUT_OF_STACK, IrNode.zero(Sort.VOID)) : give);
      code.insert(Sort.VOID);
    }
    graph.relink();
    SsaVariable latest = new SsaVariable(Sort.REFERENCE);
    latest.assign(object.block(), object);
    gives.forEach(give -> give.inputs.set(0, latest.read(give.block())));
    latest.finish();
    graph.normalize();
  }
}
