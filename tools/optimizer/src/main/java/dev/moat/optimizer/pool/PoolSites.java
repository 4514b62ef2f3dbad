package dev.moat.optimizer.pool;

import static java.util.Objects.requireNonNull;

import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.ir.ControlPaths;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.UseLists;
import dev.moat.optimizer.scalar.SitePath;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Finds the sites that a profile shows to be worth pooling, in a method or below its calls. */
record PoolSites(PassContext context) {
  /** Whether a node is such a site, or a call that leads to one. */
  boolean isCandidate(IrNode node, UseLists uses) {
    Poolable kind = Poolable.of(node);
    return (kind != null ? Heat.isHot(gain(node, kind, uses)) : pathFrom(node, uses) != null)
        && !ControlPaths.onlyThrows(node.block());
  }

  /** The site below a call whose object the caller may be able to give back; null if none. */
  @Nullable SitePath pathFrom(IrNode call, UseLists uses) {
    if (!Op.isCall(call.opcode) || call.sort != Sort.REFERENCE || call.isPinned()) {
      return null;
    }
    List<SitePath> captured =
        SitePath.toCaptures(call, context, node -> context.callees().target(node, null));
    return Stream.concat(intoFactory(call), captured.stream())
        .filter(path -> pays(call, path, uses))
        .findFirst()
        .orElse(null);
  }

  /** A small method like {@code newArrayList} is tried even if its result sometimes escapes. */
  private Stream<SitePath> intoFactory(IrNode call) {
    Method target = context.callees().smallTarget(call);
    if (target == null) {
      return Stream.empty();
    }
    List<IrNode> returns =
        requireNonNull(context.callees().body(target)).nodes().stream()
            .filter(node -> node.opcode == Opcodes.RETURN)
            .toList();
    return returns.size() == 1 && !returns.get(0).input(0).uncast().isConstant()
        ? Stream.of(new SitePath(List.of(target), List.of(returns.get(0).input(0).uncast())))
        : Stream.empty();
  }

  /** What the site costs for all its callers counts only as far as this one's line has it. */
  private boolean pays(IrNode call, SitePath path, UseLists uses) {
    IrNode site = path.site();
    Poolable kind = Poolable.of(site);
    if (kind == null) {
      return false;
    }
    Graph home = requireNonNull(context.callees().body(path.home()));
    double below = shareOf(call, made -> kind.isObject(site, made) || kind.isStorage(made));
    return Heat.isHot(
        Math.min(below, gain(site, kind, new UseLists(home))) + growth(call, kind, uses));
  }

  /** The share of the object being made, and of its storage growing where it is used. */
  private double gain(IrNode site, Poolable kind, UseLists uses) {
    boolean isOwn = site.origin.isOwn();
    return shareOf(
            site,
            made ->
                ((made.depth() == 0 || !isOwn) && kind.isObject(site, made))
                    || kind.isStorage(made))
        + growth(site, kind, uses);
  }

  private double growth(IrNode object, Poolable kind, UseLists uses) {
    return ControlPaths.closure(
            List.of(object),
            value ->
                value == object || mayHandOn(value)
                    ? uses.of(value).stream().map(UseLists.Input::user).toList()
                    : List.of())
        .stream()
        .filter(user -> user != object)
        .mapToDouble(user -> shareOf(user, kind::isStorage))
        .sum();
  }

  private static boolean mayHandOn(IrNode user) {
    return user.sort == Sort.REFERENCE
        && (!Op.isCall(user.opcode) || Poolable.BUILDER.isChained(user));
  }

  private double shareOf(IrNode node, Predicate<Heat.Cause> counts) {
    return context.heat().share(node, context.classes(), counts);
  }
}
