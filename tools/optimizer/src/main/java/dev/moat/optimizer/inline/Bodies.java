package dev.moat.optimizer.inline;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.fold.Folder;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.Refusal;
import dev.moat.optimizer.lift.Lifter;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The graphs of the callees that were needed lately, as the input has them. Never edit one. */
public final class Bodies {
  private static final int MAX_KEPT = 4096;

  private final Folder folder;
  private final Map<Method, Optional<Graph>> graphs = new LinkedHashMap<>(16, 0.75f, true);

  public Bodies(Folder folder) {
    this.folder = folder;
  }

  /** Null if the method's code may not be copied, or is of a kind that is not rewritten. */
  public @Nullable Graph of(Method method) {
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
      folder.simplify(graph, method.owner);
      return Optional.of(graph);
    } catch (Refusal e) {
      return Optional.empty();
    }
  }
}
