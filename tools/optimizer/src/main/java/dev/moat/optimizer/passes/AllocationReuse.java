package dev.moat.optimizer.passes;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Loop;
import dev.moat.api.SiteVerdict;
import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Block;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.MemberRef;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Snippet;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.SsaVariable;
import dev.moat.optimizer.ir.VirtualKind;
import dev.moat.optimizer.scalar.Virtualizable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Allocates an array or object once for a frame where a loop did so in each iteration. The first
 * iteration still allocates it, and a later one clears it, or allocates another if it needs another
 * length.
 *
 * <p>Requires the analysis to prove that it is unreachable before the site runs again, and that its
 * identity never matters.
 */
public record AllocationReuse(PassContext context, Method host, DecisionLog log) {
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
    List<IrNode> sites = new ArrayList<>(graph.nodes().stream().filter(this::isCandidate).toList());
    for (int i = 0; i < sites.size(); i++) {
      IrNode site = sites.get(i);
      boolean isBuffer = site.marks.contains(IrNode.Mark.RETURN_BUFFER);
      try {
        if (work > MAX_WORK) {
          throw new Bailout("the method has too many candidates");
        }
        if (!isBuffer) {
          checkLifetime(graph, site, aliased);
        }
        Map<IrNode, IrNode> clones = new HashMap<>();
        Graph trial = graph.copy(clones);
        work += clones.size();
        reuse(trial, requireNonNull(clones.get(site)), isBuffer);
        Emitter.emit(trial, host, context.classes());
        graph = trial;
        sites.replaceAll(node -> clones.getOrDefault(node, node));
        log.rewrote(
            PASS,
            site,
            DecisionLog.describe(site),
            isBuffer
                ? "it only carries the result of a variant"
                : "the analysis proves that it stays in the frame, dies each turn, and has no identity");
      } catch (Bailout e) {
        log.refused(PASS, site, DecisionLog.describe(site), e.reason());
      }
    }
    return graph;
  }

  private boolean isCandidate(IrNode node) {
    boolean fits =
        node.opcode == Op.NEW_ARRAY
            || (node.opcode == Op.CONSTRUCT && Virtualizable.find(node, context.classes()) != null);
    return fits
        && (node.marks.contains(IrNode.Mark.RETURN_BUFFER)
            || (node.origin.isOwn() && !node.isPinned() && context.isHot(node)))
        && ControlPaths.isInLoop(node.block());
  }

  /** Saves asking the analysis, which may have much to solve first. */
  private static boolean plainlyLeaves(IrNode user) {
    return user.opcode == Opcodes.RETURN
        || user.opcode == Opcodes.PUTSTATIC
        || (user.opcode == Opcodes.PUTFIELD && user.input(0).opcode == Op.PARAMETER);
  }

  private void checkLifetime(Graph graph, IrNode site, boolean aliased) {
    if (!ArrayUses.allUses(graph, site, (user, position) -> !plainlyLeaves(user))) {
      throw new Bailout("it leaves the frame");
    }
    if (site.opcode == Op.NEW_ARRAY && aliased) {
      throw new Bailout("a copy of it may have become a view or a move");
    }
    SiteVerdict verdict =
        context
            .facts()
            .inFrame(site.origin)
            .orElseThrow(() -> new Bailout("it may leave the frame"));
    if (verdict.loop() != Loop.ITERATION) {
      throw new Bailout("it may be reachable in the next turn");
    }
    if (verdict.identity()) {
      throw new Bailout("its identity may matter");
    }
  }

  private void reuse(Graph graph, IrNode site, boolean isBuffer) {
    NodeOrigin origin = site.origin.made();
    Block block = site.block();
    // Stands for the previous iteration's object until the graph has its final shape.
    IrNode last = new IrNode(Op.KEEP_VIRTUAL, Sort.REFERENCE, null, origin, List.of());
    site.insertBefore(last);
    Snippet code = new Snippet(site);
    List<Block> fresh = new ArrayList<>();
    fresh.add(code.when(Opcodes.IF_ACMPNE, last, IrNode.zero(Sort.REFERENCE)));
    if (site.opcode == Op.CONSTRUCT) {
      reinitialize(code, site, last);
    } else {
      clear(code, site, last, isBuffer, fresh);
    }
    code.join(fresh);
    code.endWith(code.repeat(site.inputs).pin());
    IrNode object = code.replace();
    graph.relink();
    SsaVariable kept = new SsaVariable(Sort.REFERENCE);
    kept.assign(object.block(), object);
    last.replaceWith(kept.read(block));
    kept.finish();
    ConstantFolder.simplify(graph, host.owner, context.classes());
    if (site.opcode == Op.CONSTRUCT) {
      inlineSuperConstructors(graph);
    }
  }

  private static void clear(
      Snippet code, IrNode site, IrNode array, boolean isBuffer, List<Block> fresh) {
    if (!site.input(0).isConstant()) {
      IrNode length = code.add(Opcodes.ARRAYLENGTH, Sort.INT, null, array);
      fresh.add(code.when(Opcodes.IF_ICMPEQ, length, site.input(0)));
    }
    if (!isBuffer) {
      Type element = Type.getType(site.type().substring(1));
      Sort sort = Sort.of(element);
      Type erased = sort == Sort.REFERENCE ? Type.getObjectType(Classes.OBJECT) : element;
      String descriptor = "([" + erased + erased + ")V";
      code.callStatic("java/util/Arrays", "fill", descriptor, array, IrNode.zero(sort));
    }
    code.endWith(array);
  }

  private void reinitialize(Snippet code, IrNode site, IrNode object) {
    VirtualKind kind = requireNonNull(Virtualizable.find(site, context.classes()));
    for (MemberRef field : kind.fields()) {
      code.store(object, kind, field, IrNode.zero(Sort.of(field.type())));
    }
    List<IrNode> arguments = new ArrayList<>(site.inputs);
    arguments.add(0, object);
    code.add(Opcodes.INVOKESPECIAL, Sort.VOID, site.member(), arguments).pin();
    code.endWith(object);
  }

  /** The JVM lets no constructor run twice, so all of them must run inline. */
  private void inlineSuperConstructors(Graph graph) {
    for (IrNode call : graph.nodes()) {
      if (call.isConstructorCall() && !call.origin.isOwn()) {
        Method constructor = context.classes().resolve(call.member());
        if (ConstantFolder.TRIVIAL_BASES.contains(call.member().owner())) {
          call.remove();
        } else if (constructor == null
            || context.callees().obstacle(constructor) != null
            || constructor.size() > context.budget().callee()
            || call.origin.isWithin(call.member())) {
          throw new Bailout("its constructor cannot be inlined");
        } else {
          Snippet code = new Snippet(call);
          code.inline(requireNonNull(context.callees().body(constructor)), call.inputs);
          code.replace();
        }
        ConstantFolder.simplify(graph, host.owner, context.classes());
        inlineSuperConstructors(graph);
        return;
      }
    }
  }
}
