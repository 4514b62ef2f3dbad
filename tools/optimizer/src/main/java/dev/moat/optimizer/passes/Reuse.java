package dev.moat.optimizer.passes;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Loop;
import dev.moat.api.SiteVerdict;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Journal;
import dev.moat.optimizer.ir.Kind;
import dev.moat.optimizer.ir.Member;
import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Origin;
import dev.moat.optimizer.ir.Paths;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.Variable;
import dev.moat.optimizer.scalar.Kinds;
import dev.moat.optimizer.scalar.Removal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Makes an array or object once for a frame where a loop made one for each turn. The first turn
 * still makes it, and a later one clears it, or makes another if it needs another length.
 *
 * <p>Requires the analysis to prove that it is unreachable before the site runs again, and that its
 * identity never matters.
 */
public record Reuse(PassContext context, Method host, Journal journal) {
  private static final String PASS = "reuse";

  /** Bounds the time for one method: its nodes, summed over the trials. */
  private static final int MAX_WORK = 150_000;

  /**
   * Returns the graph with all that can be reused.
   *
   * @param aliased whether an array has taken the place of its copy, so that what the analysis says
   *     about its lifetime no longer holds
   */
  public Graph run(Graph start, boolean aliased) {
    Graph graph = start;
    int work = 0;
    List<Node> sites = new ArrayList<>(graph.nodes().stream().filter(this::isCandidate).toList());
    for (int i = 0; i < sites.size(); i++) {
      Node site = sites.get(i);
      boolean carrier = site.marks.contains(Node.Mark.CARRIER);
      try {
        if (work > MAX_WORK) {
          throw new Refusal("the method has too many candidates");
        }
        if (!carrier) {
          checkLifetime(graph, site, aliased);
        }
        Map<Node, Node> twins = new HashMap<>();
        Graph trial = graph.copy(twins);
        work += twins.size();
        reuse(trial, requireNonNull(twins.get(site)), carrier);
        Emitter.emit(trial, host, context.classes());
        graph = trial;
        sites.replaceAll(node -> twins.getOrDefault(node, node));
        journal.rewrote(
            PASS,
            site,
            Removal.describe(site),
            carrier
                ? "it only carries the result of a variant"
                : "the analysis proves that it stays in the frame, dies each turn, and has no identity");
      } catch (Refusal e) {
        journal.refused(PASS, site, Removal.describe(site), e.reason());
      }
    }
    return graph;
  }

  private boolean isCandidate(Node node) {
    boolean fits =
        node.opcode == Op.NEW_ARRAY
            || (node.opcode == Op.CONSTRUCT && Kinds.find(node, context.classes()) != null);
    return fits
        && (node.marks.contains(Node.Mark.CARRIER) || (node.origin.isOwn() && !node.isPinned()))
        && Paths.isInLoop(node.block());
  }

  /** Saves asking the analysis, which may have much to solve first. */
  private static boolean plainlyLeaves(Node user) {
    return user.opcode == Opcodes.RETURN
        || user.opcode == Opcodes.PUTSTATIC
        || (user.opcode == Opcodes.PUTFIELD && user.input(0).opcode == Op.PARAMETER);
  }

  private void checkLifetime(Graph graph, Node site, boolean aliased) {
    if (!Readers.allUses(graph, site, (user, position) -> !plainlyLeaves(user))) {
      throw new Refusal("it leaves the frame");
    }
    if (site.opcode == Op.NEW_ARRAY && aliased) {
      throw new Refusal("a copy of it may have become a view or a move");
    }
    SiteVerdict verdict =
        context
            .facts()
            .inFrame(site.origin)
            .orElseThrow(() -> new Refusal("it may leave the frame"));
    if (verdict.loop() != Loop.ITERATION) {
      throw new Refusal("it may be reachable in the next turn");
    }
    if (verdict.identity()) {
      throw new Refusal("its identity may matter");
    }
  }

  private void reuse(Graph graph, Node site, boolean carrier) {
    Origin origin = site.origin.made();
    Block block = site.block();
    // Stands for the last turn's object until the graph has its final shape.
    Node last = new Node(Op.CONFINE, Sort.REFERENCE, null, origin, List.of());
    site.insertBefore(last);
    Snippet code = new Snippet(site);
    List<Block> fresh = new ArrayList<>();
    fresh.add(code.when(Opcodes.IF_ACMPNE, last, Node.zero(Sort.REFERENCE)));
    if (site.opcode == Op.CONSTRUCT) {
      reinitialize(code, site, last);
    } else {
      clear(code, site, last, carrier, fresh);
    }
    code.join(fresh);
    code.give(code.repeat(site.inputs).pin());
    Node object = code.replace();
    graph.relink();
    Variable kept = new Variable(Sort.REFERENCE);
    kept.assign(object.block(), object);
    last.replaceWith(kept.read(block));
    kept.finish();
    Folder.simplify(graph, host.owner, context.classes());
    if (site.opcode == Op.CONSTRUCT) {
      inlineSuperConstructors(graph);
    }
  }

  private static void clear(
      Snippet code, Node site, Node array, boolean carrier, List<Block> fresh) {
    if (!site.input(0).isConstant()) {
      Node length = code.add(Opcodes.ARRAYLENGTH, Sort.INT, null, array);
      fresh.add(code.when(Opcodes.IF_ICMPEQ, length, site.input(0)));
    }
    if (!carrier) {
      Type element = Type.getType(site.type().substring(1));
      Sort sort = Sort.of(element);
      Type erased = sort == Sort.REFERENCE ? Type.getObjectType(Classes.OBJECT) : element;
      String descriptor = "([" + erased + erased + ")V";
      code.callStatic("java/util/Arrays", "fill", descriptor, array, Node.zero(sort));
    }
    code.give(array);
  }

  private void reinitialize(Snippet code, Node site, Node object) {
    Kind kind = requireNonNull(Kinds.find(site, context.classes()));
    for (Member field : kind.fields()) {
      code.store(object, kind, field, Node.zero(Sort.of(field.type())));
    }
    List<Node> arguments = new ArrayList<>(site.inputs);
    arguments.add(0, object);
    code.add(Opcodes.INVOKESPECIAL, Sort.VOID, site.member(), arguments).pin();
    code.give(object);
  }

  /** The JVM lets no constructor run twice, so all of them must run inline. */
  private void inlineSuperConstructors(Graph graph) {
    for (Node call : graph.nodes()) {
      if (call.isConstructorCall() && !call.origin.isOwn()) {
        Method constructor = context.classes().resolve(call.member());
        if (Folder.EMPTY_BASES.contains(call.member().owner())) {
          call.remove();
        } else if (constructor == null
            || context.callees().obstacle(constructor) != null
            || constructor.size() > context.budget().callee()
            || call.origin.isWithin(call.member())) {
          throw new Refusal("its constructor cannot be inlined");
        } else {
          Snippet code = new Snippet(call);
          code.inline(requireNonNull(context.callees().body(constructor)), call.inputs);
          code.replace();
        }
        Folder.simplify(graph, host.owner, context.classes());
        inlineSuperConstructors(graph);
        return;
      }
    }
  }
}
