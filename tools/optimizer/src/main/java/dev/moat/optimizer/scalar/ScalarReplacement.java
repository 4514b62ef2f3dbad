package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.web.AliasCheck;
import dev.moat.optimizer.web.AllocationSinking;
import dev.moat.optimizer.web.FieldPromotion;
import dev.moat.optimizer.web.LoopPeeling;
import dev.moat.optimizer.web.Materializer;
import dev.moat.optimizer.web.PhiWeb;
import dev.moat.optimizer.web.Use;
import dev.moat.optimizer.web.UseSplitting;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/**
 * Scalar replacement: removes one allocation, and those that it merges with, from a graph that is
 * thrown away if that fails.
 *
 * <p>The allocation first becomes a virtual object. Each step then removes one obstacle to {@link
 * FieldPromotion}, and preserves the meaning of the graph:
 *
 * <ol>
 *   <li>an allocation that it merges with becomes virtual too;
 *   <li>a call that receives it is inlined, or goes to a variant;
 *   <li>an object that holds it is scalar-replaced first;
 *   <li>where it still escapes, it is materialised;
 *   <li>a use that may meet several kinds is split, and tests that cannot pass are cut.
 * </ol>
 *
 * The last step relies on which objects are real where, so none of the others may follow it.
 */
final class ScalarReplacement {
  private static final int MAX_STEPS = 160;
  private static final int MAX_ADDED_BLOCKS = 300;
  private static final int MAX_SINKS = 3;
  private static final int MAX_HOLDER_DEPTH = 3;

  private final Trial trial;
  private final ScalarContext scalar;
  private final PassContext context;
  private final Graph graph;
  private final CallPlanner calls;
  private final int depth;
  private final Set<IrNode> objects = new HashSet<>();
  private final Set<IrNode> triedCalls = new HashSet<>();
  private Consumer<List<Use>> lastCheck = uses -> {};
  private int sinks;
  private boolean specializing;

  ScalarReplacement(Trial trial, int depth) {
    this.trial = trial;
    this.scalar = trial.scalar;
    this.context = trial.context;
    this.graph = trial.graph;
    this.calls = new CallPlanner(trial);
    this.depth = depth;
  }

  /** Replaces what an allocation makes, or what a call returns or captures. */
  void replace(IrNode candidate) {
    SitePath captured = scalar.factories().capturedBy(candidate);
    if (captured != null) {
      virtualizeAny(List.of(captured.expose(graph, candidate, this::inline)));
    } else if (Virtualizable.allocates(candidate)
        && scalar.factories().factory(candidate) == null) {
      virtualize(candidate, Virtualizable.of(candidate, context.classes()));
    } else {
      exposeResult(candidate, calls.exposingResult(candidate));
    }
    finish();
  }

  /** Replaces the new objects that a value may be. */
  void replaceSourcesOf(IrNode value) {
    virtualizeAny(References.sources(value));
    finish();
  }

  /** Replaces an object that is virtual already, unless a check of its final uses bails out. */
  void replace(IrNode object, Consumer<List<Use>> check) {
    objects.add(object);
    lastCheck = check;
    finish();
  }

  private void inline(IrNode call, Method target) {
    calls.inlining(call, target).replace(call);
    trial.recordExpanded(call);
    graph.normalize();
  }

  private void virtualize(IrNode allocation, VirtualKind kind) {
    trial.recordSite(allocation);
    Snippet code = new Snippet(allocation);
    IrNode object = code.add(Op.VIRTUAL, Sort.REFERENCE, kind);
    if (allocation.opcode == Op.CONSTRUCT) {
      List<IrNode> arguments = new ArrayList<>(allocation.inputs);
      arguments.add(0, object);
      code.call(Opcodes.INVOKESPECIAL, allocation.member(), arguments);
    } else if (allocation.opcode != Op.NEW_ARRAY) {
      for (int i = 0; i < allocation.inputs.size(); i++) {
        code.store(object, kind, kind.fields().get(i), allocation.input(i));
      }
    }
    code.endWith(object);
    code.replace();
    objects.add(object);
    trial.recordRemoved(kind);
  }

  private void exposeResult(IrNode call, Expansion expansion) {
    trial.recordSite(call);
    Snippet code = new Snippet(call);
    expansion.build(code, call.inputs);
    List<IrNode> sources = References.sources(code.replace());
    trial.recordExpanded(call);
    for (IrNode source : sources) {
      if (source.opcode == Op.VIRTUAL && code.contains(source)) {
        objects.add(source);
        trial.recordRemoved(source.operand(VirtualKind.class));
      }
    }
    if (objects.isEmpty()) {
      graph.normalize();
      virtualizeAny(sources.stream().filter(code::contains).toList());
    }
  }

  /**
   * Virtualises what one of some nodes allocates or returns. The web finds those it merges with.
   */
  private void virtualizeAny(List<IrNode> sources) {
    List<IrNode> present = graph.nodes();
    List<IrNode> candidates = sources.stream().filter(present::contains).toList();
    if (!virtualizeOne(candidates) && !exposeOne(candidates) && !guardOne(candidates)) {
      throw new Bailout("the object that it returns cannot be removed");
    }
  }

  private boolean virtualizeOne(List<IrNode> sources) {
    for (IrNode source : sources) {
      VirtualKind kind = Virtualizable.find(source, context.classes());
      if (kind != null) {
        virtualize(source, kind);
        return true;
      }
    }
    return false;
  }

  private boolean exposeOne(List<IrNode> sources) {
    for (IrNode source : sources) {
      if (scalar.factories().factory(source) != null && triedCalls.add(source)) {
        Expansion expansion;
        try {
          expansion = calls.exposingResult(source);
        } catch (Bailout e) {
          continue;
        }
        exposeResult(source, expansion);
        return true;
      }
    }
    return false;
  }

  /** A method may only hand on the result of another call that needs a guard. */
  private boolean guardOne(List<IrNode> sources) {
    for (IrNode source : sources) {
      if (scalar.factories().likelyFactory(source) != null) {
        trial.wantedToSink = true;
        if (trial.policy.sinks()) {
          exposeResult(source, calls.exposingResult(source));
          return true;
        }
      }
    }
    return false;
  }

  private void finish() {
    int maxBlocks = graph.blocks().size() + MAX_ADDED_BLOCKS;
    for (int step = 0; step < MAX_STEPS && graph.blocks().size() <= maxBlocks; step++) {
      trial.simplify();
      PhiWeb web = new PhiWeb(graph, objects, context.classes());
      scalar.fuel().spend(web.cost());
      List<Use> uses = web.uses();
      if (!removeObstacle(web, uses) && !specializeUses(web, uses)) {
        checkKeptVirtual(uses);
        lastCheck.accept(uses);
        AliasCheck.check(web, uses);
        FieldPromotion.replace(web, uses);
        trial.simplify();
        return;
      }
    }
    throw new Bailout("it would take too much inlining");
  }

  /** Takes one of the first four steps, and says whether there was one to take. */
  private boolean removeObstacle(PhiWeb web, List<Use> uses) {
    List<IrNode> incoming =
        web.incoming().stream().flatMap(in -> References.sources(in).stream()).toList();
    if (incoming.stream().anyMatch(source -> source.opcode == Op.VIRTUAL)) {
      throw new Bailout("it merges with an object that it holds");
    }
    if (!specializing && virtualizeOne(incoming)) {
      return true;
    }
    Map<Use, String> escapes = new LinkedHashMap<>();
    IrNode holder = null;
    for (Use use : uses) {
      if (use.role(context.classes()) == Use.Role.ESCAPE) {
        IrNode found = holderAt(use, web);
        if (found == null) {
          escapes.put(use, use.describeEscape());
        } else if (holder == null) {
          holder = found;
        }
      }
    }
    checkSinkingPays(web, uses, escapes);
    List<CallPlanner.Plan> plans = planCalls(web, uses, escapes);
    List<IrNode> receiverSources =
        specializing ? List.of() : receiverSources(incoming, escapes.keySet());
    if (plans.isEmpty() && virtualizeOne(receiverSources)) {
      trial.aggressive = true;
      return true;
    }
    if (plans.stream().noneMatch(plan -> receiverSources.contains(plan.use().user()))) {
      checkSinkingPays(web, uses, escapes);
    }
    if (specializing) {
      if (!plans.isEmpty() || holder != null || !escapes.isEmpty()) {
        throw new Bailout("its uses do not settle");
      }
      return false;
    }
    if (!plans.isEmpty()) {
      plans.forEach(plan -> trial.recordExpanded(plan.use().user()));
      plans.forEach(CallPlanner.Plan::apply);
    } else if (!exposeOne(incoming)) {
      if (holder != null) {
        trial.aggressive = true;
        new ScalarReplacement(trial, depth + 1).replace(holder);
      } else if (!escapes.isEmpty()) {
        sink(uses.stream().filter(escapes::containsKey).findFirst().orElseThrow(), escapes);
      } else {
        return false;
      }
    }
    return true;
  }

  /**
   * The sources of the receivers of unresolved calls that return into the web or are passed it.
   * Virtualising one makes its class known, which resolves the call.
   */
  private List<IrNode> receiverSources(List<IrNode> incoming, Set<Use> escapes) {
    List<IrNode> calling = new ArrayList<>(incoming);
    escapes.stream().filter(use -> use.position() > 0).forEach(use -> calling.add(use.user()));
    return trial.policy.replacesHolders() && sinks == 0
        ? calls.receiverSources(calling)
        : List.of();
  }

  /** Returns a plan for each call that has one, and adds those without to the escapes. */
  private List<CallPlanner.Plan> planCalls(PhiWeb web, List<Use> uses, Map<Use, String> escapes) {
    Map<IrNode, CallPlanner.Plan> plans = new LinkedHashMap<>();
    for (Use use : uses) {
      if (use.role(context.classes()) == Use.Role.CALL) {
        try {
          plans.putIfAbsent(use.user(), calls.plan(use, web));
        } catch (Bailout e) {
          if (use.user().member().isConstructor() && use.position() == 0) {
            throw e;
          }
          escapes.put(use, use.describeEscape() + ": " + e.reason());
        }
      }
    }
    return List.copyOf(plans.values());
  }

  /** The allocation that the object is stored in at an escape, if that might be replaced too. */
  private @Nullable IrNode holderAt(Use use, PhiWeb web) {
    IrNode holder = use.isStore() ? use.user().input(0).uncast() : use.user();
    boolean eligible =
        trial.policy.replacesHolders()
            && depth < MAX_HOLDER_DEPTH
            && sinks == 0
            && !web.contains(holder)
            && Virtualizable.find(holder, context.classes()) != null;
    return eligible ? holder : null;
  }

  private void checkSinkingPays(PhiWeb web, List<Use> uses, Map<Use, String> escapes) {
    if (escapes.isEmpty()) {
      return;
    }
    Set<Block> avoided = new HashSet<>();
    for (Use use : uses) {
      if (escapes.containsKey(use) || use.user().opcode == Op.MATERIALIZE) {
        avoided.add(use.user().block());
      }
    }
    boolean avoidable = web.canAvoid(avoided);
    if (!avoidable || !trial.policy.sinks()) {
      trial.wantedToSink |= avoidable;
      throw new Bailout(escapes.values().iterator().next());
    }
  }

  private void sink(Use escape, Map<Use, String> escapes) {
    String how = escapes.getOrDefault(escape, "it escapes");
    if (++sinks > MAX_SINKS) {
      throw new Bailout(how + ", and in too many other places");
    }
    try {
      Materializer materializer =
          new Materializer(context.classes(), context.callees(), trial.host.owner);
      AllocationSinking.sink(graph, escape, materializer, context.classes());
    } catch (Bailout e) {
      throw new Bailout(how + ", and " + e.reason());
    }
    trial.recordSunk(escape.describeEscape());
  }

  /** Takes the last step, and says whether there was anything left to do. */
  private boolean specializeUses(PhiWeb web, List<Use> uses) {
    specializing = true;
    if (web.prune()) {
      return true;
    }
    List<Use> ambiguous =
        uses.stream().filter(use -> UseSplitting.isNeeded(use, context.classes())).toList();
    for (Use use : ambiguous) {
      if (UseSplitting.needsIndexTest(use) && LoopPeeling.peel(graph, use)) {
        return true;
      }
    }
    Set<IrNode> split = new HashSet<>();
    for (Use use : ambiguous) {
      if (split.add(use.user())) {
        UseSplitting.split(use, context.classes());
      }
    }
    return !ambiguous.isEmpty();
  }

  /** A lock that was dropped would be missed by whoever gets the real object. */
  private void checkKeptVirtual(List<Use> uses) {
    boolean confined =
        uses.stream()
            .anyMatch(
                use -> use.user().opcode == Op.KEEP_VIRTUAL || Op.isMonitor(use.user().opcode));
    if (confined && sinks > 0) {
      throw new Bailout("it escapes, and is also locked or passed to a variant");
    }
  }
}
