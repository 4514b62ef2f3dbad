package dev.moat.optimizer.scalar;

import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.Values;
import dev.moat.optimizer.inline.Expansion;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.web.Aliases;
import dev.moat.optimizer.web.Recipes;
import dev.moat.optimizer.web.Scalars;
import dev.moat.optimizer.web.Sinking;
import dev.moat.optimizer.web.Splitting;
import dev.moat.optimizer.web.Unrolling;
import dev.moat.optimizer.web.Use;
import dev.moat.optimizer.web.Web;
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
 * Removes one allocation, and those that it merges with, from a graph that is thrown away if that
 * fails.
 *
 * <p>The allocation first becomes a virtual object. Each step then takes away one thing that stands
 * between it and {@link Scalars}, and leaves a graph that means what it meant before:
 *
 * <ol>
 *   <li>an allocation that it merges with becomes virtual too;
 *   <li>a call that receives it is inlined, or goes to a variant;
 *   <li>an object that holds it is dissolved;
 *   <li>where it still escapes, it is made real;
 *   <li>a use that may meet several kinds is split, and tests that cannot pass are cut.
 * </ol>
 *
 * The last step relies on which objects are real where, so none of the others may follow it.
 */
final class Dissolver {
  private static final int MAX_STEPS = 160;
  private static final int MAX_ADDED_BLOCKS = 300;
  private static final int MAX_SINKS = 3;
  private static final int MAX_HOLDER_DEPTH = 3;

  private final Trial trial;
  private final ScalarContext scalar;
  private final PassContext context;
  private final Graph graph;

  private final Calls calls;
  private final int depth;
  private final Set<Node> objects = new HashSet<>();
  private final Set<Node> unopenable = new HashSet<>();
  private Consumer<List<Use>> lastCheck = uses -> {};
  private int sinks;
  private boolean settled;

  Dissolver(Trial trial, int depth) {
    this.trial = trial;
    this.scalar = trial.scalar;
    this.context = trial.context;
    this.graph = trial.graph;

    this.calls = new Calls(trial);
    this.depth = depth;
  }

  /** Dissolves what an allocation makes, or what a call returns. */
  void dissolve(Node seed) {
    if (Kinds.allocates(seed) && scalar.factories().factory(seed) == null) {
      virtualize(seed, Kinds.of(seed, context.classes()));
    } else {
      open(seed, calls.opening(seed));
    }
    finish();
  }

  /** Dissolves the new objects that a value may be. */
  void dissolveSourcesOf(Node value) {
    openAll(Values.sources(value));
    finish();
  }

  /** Dissolves an object that is virtual already, unless a check of its final uses refuses. */
  void dissolve(Node object, Consumer<List<Use>> check) {
    objects.add(object);
    lastCheck = check;
    finish();
  }

  private void virtualize(Node allocation, Kind kind) {
    trial.noteSite(allocation);
    Snippet code = new Snippet(allocation);
    Node object = code.add(Op.VIRTUAL, Sort.REFERENCE, kind);
    if (allocation.opcode == Op.CONSTRUCT) {
      List<Node> arguments = new ArrayList<>(allocation.inputs);
      arguments.add(0, object);
      code.call(Opcodes.INVOKESPECIAL, allocation.member(), arguments);
    } else if (allocation.opcode != Op.NEW_ARRAY) {
      for (int i = 0; i < allocation.inputs.size(); i++) {
        code.store(object, kind, kind.fields().get(i), allocation.input(i));
      }
    }
    code.give(object);
    code.replace();
    objects.add(object);
    trial.noteRemoved(kind);
  }

  private void open(Node call, Expansion expansion) {
    trial.noteSite(call);
    Snippet code = new Snippet(call);
    expansion.build(code, call.inputs);
    List<Node> sources = Values.sources(code.replace());
    trial.noteExpanded(call);
    for (Node source : sources) {
      if (source.opcode == Op.VIRTUAL && code.contains(source)) {
        objects.add(source);
        trial.noteRemoved(source.operand(Kind.class));
      }
    }
    if (objects.isEmpty()) {
      graph.tidy();
      openAll(sources.stream().filter(code::contains).toList());
    }
  }

  /** Opens one of some nodes. The web finds the others, if it merges with them. */
  private void openAll(List<Node> sources) {
    List<Node> present = graph.nodes();
    List<Node> candidates = sources.stream().filter(present::contains).toList();
    if (!virtualizeOne(candidates) && !openOne(candidates)) {
      throw new Refusal("the object that it returns cannot be removed");
    }
  }

  private boolean virtualizeOne(List<Node> sources) {
    for (Node source : sources) {
      Kind kind = Kinds.find(source, context.classes());
      if (kind != null) {
        virtualize(source, kind);
        return true;
      }
    }
    return false;
  }

  private boolean openOne(List<Node> sources) {
    for (Node source : sources) {
      if (scalar.factories().factory(source) != null && unopenable.add(source)) {
        Expansion expansion;
        try {
          expansion = calls.opening(source);
        } catch (Refusal e) {
          continue;
        }
        open(source, expansion);
        return true;
      }
    }
    return false;
  }

  private void finish() {
    int maxBlocks = graph.blocks().size() + MAX_ADDED_BLOCKS;
    for (int step = 0; step < MAX_STEPS && graph.blocks().size() <= maxBlocks; step++) {
      trial.simplify();
      Web web = new Web(graph, objects, context.classes());
      scalar.fuel().spend(web.cost());
      List<Use> uses = web.uses();
      if (!freeFromOthers(web, uses) && !settle(web, uses)) {
        checkConfinement(uses);
        lastCheck.accept(uses);
        Aliases.check(web, uses);
        Scalars.replace(web, uses);
        trial.simplify();
        return;
      }
    }
    throw new Refusal("it would take too much inlining");
  }

  /** Takes one of the first four steps, and says whether there was one to take. */
  private boolean freeFromOthers(Web web, List<Use> uses) {
    List<Node> inflows = web.inflows().stream().flatMap(in -> Values.sources(in).stream()).toList();
    if (inflows.stream().anyMatch(inflow -> inflow.opcode == Op.VIRTUAL)) {
      throw new Refusal("it merges with an object that it holds");
    }
    if (!settled && virtualizeOne(inflows)) {
      return true;
    }
    Map<Use, String> escapes = new LinkedHashMap<>();
    Node holder = null;
    for (Use use : uses) {
      if (use.role(context.classes()) == Use.Role.ESCAPE) {
        Node found = holderAt(use, web);
        if (found == null) {
          escapes.put(use, use.describeEscape());
        } else if (holder == null) {
          holder = found;
        }
      }
    }
    checkGain(web, uses, escapes);
    List<Calls.Plan> plans = planCalls(uses, escapes);
    List<Node> feeders = settled ? List.of() : feeders(inflows, escapes.keySet());
    if (plans.isEmpty() && virtualizeOne(feeders)) {
      trial.generous = true;
      return true;
    }
    if (plans.stream().noneMatch(plan -> feeders.contains(plan.use().user()))) {
      checkGain(web, uses, escapes);
    }
    if (settled) {
      if (!plans.isEmpty() || holder != null || !escapes.isEmpty()) {
        throw new Refusal("its uses do not settle");
      }
      return false;
    }
    if (!plans.isEmpty()) {
      plans.forEach(plan -> trial.noteExpanded(plan.use().user()));
      plans.forEach(Calls.Plan::apply);
    } else if (!openOne(inflows)) {
      if (holder != null) {
        trial.generous = true;
        new Dissolver(trial, depth + 1).dissolve(holder);
      } else if (!escapes.isEmpty()) {
        sink(uses.stream().filter(escapes::containsKey).findFirst().orElseThrow(), escapes);
      } else {
        return false;
      }
    }
    return true;
  }

  /** The values whose classes decide the calls that feed the web, or that it escapes into. */
  private List<Node> feeders(List<Node> inflows, Set<Use> escapes) {
    List<Node> open = new ArrayList<>(inflows);
    escapes.stream().filter(use -> use.position() > 0).forEach(use -> open.add(use.user()));
    return trial.tactic.opensHolders() && sinks == 0 ? calls.receiverSources(open) : List.of();
  }

  /** Returns a plan for each call that has one, and adds those without to the escapes. */
  private List<Calls.Plan> planCalls(List<Use> uses, Map<Use, String> escapes) {
    Map<Node, Calls.Plan> plans = new LinkedHashMap<>();
    for (Use use : uses) {
      if (use.role(context.classes()) == Use.Role.CALL) {
        try {
          plans.putIfAbsent(use.user(), calls.plan(use));
        } catch (Refusal e) {
          if (use.user().member().isConstructor() && use.position() == 0) {
            throw e;
          }
          escapes.put(use, use.describeEscape() + ": " + e.reason());
        }
      }
    }
    return List.copyOf(plans.values());
  }

  /** The allocation that the object is put into at an escape, if that might go too. */
  private @Nullable Node holderAt(Use use, Web web) {
    Node holder = use.isStore() ? use.user().input(0).uncast() : use.user();
    boolean eligible =
        trial.tactic.opensHolders()
            && depth < MAX_HOLDER_DEPTH
            && sinks == 0
            && !web.contains(holder)
            && Kinds.find(holder, context.classes()) != null;
    return eligible ? holder : null;
  }

  private void checkGain(Web web, List<Use> uses, Map<Use, String> escapes) {
    if (escapes.isEmpty()) {
      return;
    }
    Set<Block> avoided = new HashSet<>();
    for (Use use : uses) {
      if (escapes.containsKey(use) || use.user().opcode == Op.HAND_OVER) {
        avoided.add(use.user().block());
      }
    }
    boolean avoidable = web.canAvoid(avoided);
    if (!avoidable || !trial.tactic.sinks()) {
      trial.wantedToSink = avoidable;
      throw new Refusal(escapes.values().iterator().next());
    }
  }

  private void sink(Use escape, Map<Use, String> escapes) {
    String how = escapes.getOrDefault(escape, "it escapes");
    if (++sinks > MAX_SINKS) {
      throw new Refusal(how + ", and in too many other places");
    }
    try {
      Recipes recipes = new Recipes(context.classes(), context.callees(), trial.host.owner);
      Sinking.sink(graph, escape, recipes, context.classes());
    } catch (Refusal e) {
      throw new Refusal(how + ", and " + e.reason());
    }
    trial.noteSunk(escape.describeEscape());
  }

  /** Takes the last step, and says whether there was anything left to do. */
  private boolean settle(Web web, List<Use> uses) {
    settled = true;
    if (web.prune()) {
      return true;
    }
    List<Use> open =
        uses.stream().filter(use -> Splitting.isNeeded(use, context.classes())).toList();
    for (Use use : open) {
      if (Splitting.needsIndexTest(use) && Unrolling.peel(graph, use)) {
        return true;
      }
    }
    Set<Node> split = new HashSet<>();
    for (Use use : open) {
      if (split.add(use.user())) {
        Splitting.split(use, context.classes());
      }
    }
    return !open.isEmpty();
  }

  /** A lock that was dropped would be missed by whoever gets the real object. */
  private void checkConfinement(List<Use> uses) {
    boolean confined =
        uses.stream()
            .anyMatch(use -> use.user().opcode == Op.CONFINE || Op.isMonitor(use.user().opcode));
    if (confined && sinks > 0) {
      throw new Refusal("it escapes, and is also locked or passed to a variant");
    }
  }
}
