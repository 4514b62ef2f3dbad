package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.fold.ConstantFolder;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.lift.Lifter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The graphs of the callees that were needed lately, as the input has them. Never edit one. */
final class GraphCache {
  private static final int MAX_KEPT = 4096;

  private final Classes classes;
  private final Map<Method, Optional<Graph>> graphs = new LinkedHashMap<>(16, 0.75f, true);

  GraphCache(Classes classes) {
    this.classes = classes;
  }

  @Nullable Graph of(Method method) {
    if (!method.hasCode() || !method.owner.mayBeCopied()) {
      return null;
    }
    if (graphs.size() > MAX_KEPT) {
      graphs.remove(graphs.keySet().iterator().next());
    }
    return graphs.computeIfAbsent(method, this::lift).orElse(null);
  }

  private Optional<Graph> lift(Method method) {
    try {
      Graph graph = Lifter.lift(method);
      ConstantFolder.simplify(graph, method.owner, classes);
      return Optional.of(graph);
    } catch (Bailout e) {
      return Optional.empty();
    }
  }
}
