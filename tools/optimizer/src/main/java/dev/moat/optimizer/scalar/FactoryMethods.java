package dev.moat.optimizer.scalar;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.Method;
import dev.moat.optimizer.context.Heat;
import dev.moat.optimizer.context.PassContext;
import dev.moat.optimizer.fold.References;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.Graph;
import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Op;
import dev.moat.optimizer.ir.Sort;
import dev.moat.optimizer.ir.VirtualKind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;

/** Guesses which calls hand their caller an object that they make. No proof rests on it. */
final class FactoryMethods {
  private static final int MAX_METHODS = 6;
  private static final int MAX_SIZE = 1000;

  /**
   * What a method may return.
   *
   * @param kinds the new objects
   * @param other whether it may also return an object that is not one of them
   */
  record Results(List<VirtualKind> kinds, boolean nulls, boolean other) {}

  private final PassContext context;
  private final Callees callees;
  private final Classes classes;
  private final ReceiverGuards guards;
  private final Map<Method, Results> results = new HashMap<>();

  FactoryMethods(PassContext context, ReceiverGuards guards) {
    this.context = context;
    this.guards = guards;
    this.callees = context.callees();
    this.classes = context.classes();
  }

  /** The method that a node calls, if that may return a new object; otherwise null. */
  @Nullable Method factory(IrNode node) {
    return ifFactory(target(node));
  }

  /** The same for the likely target of a call that may run several methods. */
  @Nullable Method likelyFactory(IrNode node) {
    return ifFactory(likelyTarget(node));
  }

  private @Nullable Method likelyTarget(IrNode node) {
    ReceiverGuard guard = node.sort == Sort.REFERENCE ? guards.of(node) : null;
    return guard == null ? null : readable(guard.target());
  }

  /** The kinds of the new objects that an allocation or a call may give. */
  List<VirtualKind> kindsFrom(IrNode node) {
    Method factory = factory(node);
    Method maker = factory != null ? factory : likelyFactory(node);
    if (maker != null) {
      return resultsOf(maker).kinds();
    }
    SitePath captured = capturedBy(node);
    return Stream.ofNullable(Virtualizable.find(captured == null ? node : captured.site(), classes))
        .toList();
  }

  /**
   * For a call whose result leads to no allocation, the nearest one that the analysis finds it to
   * capture; otherwise null. The object may come back through another call, a field or an element.
   */
  @Nullable SitePath capturedBy(IrNode node) {
    if (Virtualizable.allocates(node) || factory(node) != null || likelyFactory(node) != null) {
      return null;
    }
    return SitePath.toCaptures(node, context, this::anyTarget).stream()
        .filter(path -> Virtualizable.find(path.site(), classes) != null)
        .filter(
            path ->
                Heat.isHot(context.heat().share(path.site(), classes, made -> made.depth() == 0)))
        .findFirst()
        .orElse(null);
  }

  private @Nullable Method anyTarget(IrNode call) {
    ReceiverGuard guard = guards.of(call);
    return guard != null ? guard.target() : callees.target(call, null);
  }

  private @Nullable Method ifFactory(@Nullable Method target) {
    return target != null && !resultsOf(target).kinds().isEmpty() ? target : null;
  }

  private @Nullable Method target(IrNode node) {
    boolean calls = Op.isCall(node.opcode) || node.opcode == Op.CONSTRUCT;
    return calls && node.sort == Sort.REFERENCE && !node.isPinned()
        ? readable(callees.target(node, null))
        : null;
  }

  private @Nullable Method readable(@Nullable Method target) {
    return target != null
            && target.hasCode()
            && target.size() <= MAX_SIZE
            && callees.body(target) != null
        ? target
        : null;
  }

  Results resultsOf(Method method) {
    return results.computeIfAbsent(method, this::search);
  }

  private Results search(Method first) {
    List<VirtualKind> found = new ArrayList<>();
    boolean nulls = false;
    boolean other = false;
    List<Method> methods = new ArrayList<>(List.of(first));
    Set<Method> seen = new HashSet<>(methods);
    for (int i = 0; i < methods.size(); i++) {
      for (IrNode source : returned(callees.body(methods.get(i)))) {
        VirtualKind kind = Virtualizable.find(source, classes);
        Method next = kind == null ? target(source) : null;
        if (kind == null && next == null) {
          next = likelyTarget(source);
          other |= next != null;
        }
        if (kind != null) {
          found.add(kind);
        } else if (next != null && (seen.contains(next) || seen.size() < MAX_METHODS)) {
          if (seen.add(next)) {
            methods.add(next);
          }
        } else {
          nulls |= source.isNull();
          other |= !source.isNull();
        }
      }
    }
    return new Results(found.stream().distinct().toList(), nulls, other);
  }

  private static List<IrNode> returned(@Nullable Graph body) {
    return body == null
        ? List.of()
        : body.nodes().stream()
            .filter(node -> node.opcode == Opcodes.RETURN)
            .flatMap(node -> References.sources(node.input(0)).stream())
            .toList();
  }
}
