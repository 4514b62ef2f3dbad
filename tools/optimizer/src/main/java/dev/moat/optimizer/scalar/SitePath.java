package dev.moat.optimizer.scalar;

import static java.util.Objects.requireNonNull;

import dev.moat.api.Position;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.Bailout;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.NodeOrigin;
import dev.moat.optimizer.ir.Op;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An allocation below a call, and the calls that lead to it. The captures of the analysis say which
 * are worth inlining for, and the pass that does so proves its rewrite on the result.
 *
 * <pre>{@code
 * Range range = Range.of(low).withEnd(high);  // captures "new Range" in Range.of
 * }</pre>
 *
 * @param callees what the call runs, what that calls, and so on down to the method of the site
 * @param nodes in the body of each callee, the next call, and in the last the site
 */
public record SitePath(List<Method> callees, List<IrNode> nodes) {
  private static final int MAX_DEPTH = 3;
  private static final int MAX_PATHS = 64;

  /**
   * The captures of a call that inlining can reach, the nearest first. Asking needs the analysis of
   * all that the caller calls, so there are none but where a profile says that much is made.
   *
   * @param targets the method that a call is taken to run, or null
   */
  public static List<SitePath> toCaptures(
      IrNode call, PassContext context, Function<IrNode, @Nullable Method> targets) {
    Heat heat = context.heat();
    if (!heat.isProfiled()
        || !Op.isCall(call.opcode)
        || !Heat.isHot(heat.share(call, context.classes(), made -> true))
        || inlinable(call, context, targets) == null) {
      return List.of();
    }
    List<Position> captures = context.facts().likelyCaptures(call);
    List<SitePath> paths = new ArrayList<>();
    if (!captures.isEmpty()) {
      paths.addAll(new SitePath(List.of(), List.of()).into(call, context, targets));
    }
    int entered = 1;
    for (int i = 0; i < paths.size() && entered < MAX_PATHS; i++) {
      SitePath path = paths.get(i);
      if (path.callees.size() < MAX_DEPTH) {
        entered += paths.addAll(path.into(path.site(), context, targets)) ? 1 : 0;
      }
    }
    return paths.stream().filter(path -> captures.stream().anyMatch(path::endsAt)).toList();
  }

  /** This path, continued to each node of the method that a call runs. */
  private List<SitePath> into(
      IrNode call, PassContext context, Function<IrNode, @Nullable Method> targets) {
    Method target = inlinable(call, context, targets);
    if (target == null || callees.contains(target)) {
      return List.of();
    }
    return requireNonNull(context.callees().body(target)).nodes().stream()
        .filter(node -> Op.isCall(node.opcode) || Virtualizable.allocates(node))
        .map(node -> new SitePath(with(callees, target), with(nodes, node)))
        .toList();
  }

  private static @Nullable Method inlinable(
      IrNode call, PassContext context, Function<IrNode, @Nullable Method> targets) {
    Method target =
        Op.isCall(call.opcode) && !call.isPinned() && !call.member().isConstructor()
            ? targets.apply(call)
            : null;
    return target != null && context.callees().fits(call, target, context.budget().callee())
        ? target
        : null;
  }

  private static <T> List<T> with(List<T> list, T last) {
    return Stream.concat(list.stream(), Stream.of(last)).toList();
  }

  private boolean endsAt(Position position) {
    NodeOrigin origin = site().origin;
    return origin.offset() == position.offset() && origin.method().id().equals(position.method());
  }

  /** The method that has the site. */
  public Method home() {
    return callees.get(callees.size() - 1);
  }

  /** The allocation, in the body of its own method. */
  public IrNode site() {
    return nodes.get(nodes.size() - 1);
  }

  /**
   * Inlines the calls, and returns the copy of the site.
   *
   * @param inline replaces a call by the code of a method, and leaves the graph normalised
   */
  public IrNode expose(Graph graph, IrNode first, BiConsumer<IrNode, Method> inline) {
    IrNode node = first;
    for (int i = 0; i < nodes.size(); i++) {
      Set<IrNode> before = new HashSet<>(graph.nodes());
      inline.accept(node, callees.get(i));
      IrNode wanted = nodes.get(i);
      node =
          graph.nodes().stream()
              .filter(added -> !before.contains(added) && isCopy(added, wanted))
              .findFirst()
              .orElseThrow(() -> new Bailout("it makes no object here"));
    }
    return node;
  }

  private static boolean isCopy(IrNode node, IrNode original) {
    return node.opcode == original.opcode
        && node.origin.offset() == original.origin.offset()
        && node.origin.method().equals(original.origin.method());
  }
}
