package dev.moat.optimizer.context;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.emit.Emitter;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.DecisionLog;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * Rewrites the candidates of a pass one by one, each in a copy of the graph. A copy is kept if its
 * code verifies, and HotSpot can still inline it.
 */
public final class Trials {
  private Trials() {}

  /**
   * Returns the last copy that was kept, or else the graph itself.
   *
   * @param rewrite edits a copy at its candidate, and gives the proof or else a bailout
   */
  public static Graph each(
      Graph start,
      List<IrNode> candidates,
      PassContext context,
      Method host,
      DecisionLog log,
      String pass,
      BiFunction<Graph, IrNode, String> rewrite) {
    Graph graph = start;
    List<IrNode> current = new ArrayList<>(candidates);
    for (int i = 0; i < current.size(); i++) {
      IrNode candidate = current.get(i);
      Map<IrNode, IrNode> clones = new HashMap<>();
      Graph trial = graph.copy(clones);
      if (!clones.containsKey(candidate)) {
        continue;
      }
      try {
        String proof = rewrite.apply(trial, clones.get(candidate));
        trial.normalize();
        Emitter.checkStillInlined(log.hasRewrites() ? graph : null, trial, host, context.classes());
        graph = trial;
        current.replaceAll(node -> clones.getOrDefault(node, node));
        log.rewrote(pass, candidate, DecisionLog.describe(candidate), proof);
      } catch (Bailout e) {
        log.refused(pass, candidate, DecisionLog.describe(candidate), e.reason());
      }
    }
    return graph;
  }
}
