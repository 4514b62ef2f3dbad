package dev.moat.ipo.trace;

import dev.moat.ipo.graph.Node;
import dev.moat.ipo.solve.AllocationSite;
import dev.moat.ipo.solve.Solver;
import dev.moat.program.classfile.Lambda;
import dev.moat.program.flow.Step;
import dev.moat.program.symbol.FieldRef;
import dev.moat.program.symbol.MethodRef;
import dev.moat.program.symbol.Types;
import java.util.Optional;

/**
 * The objects of one name and origin that hold another, as one method sees them.
 *
 * @param at the instruction that makes it, or under which a callee does; else {@link Step#NOWHERE}
 * @param own whether that instruction itself makes it
 */
public record Holder(String name, MethodRef method, int at, boolean own) {
  static Holder of(Node node, Solver solver) {
    Optional<AllocationSite> site =
        solver.sites().stream().filter(candidate -> candidate.node().equals(node)).findFirst();
    return new Holder(
        name(node, solver),
        solver.body().context().method(),
        site.map(AllocationSite::at).orElse(Step.NOWHERE),
        site.filter(AllocationSite::own).isPresent());
  }

  /** Any object that other code could reach before the store. */
  static Holder shared(MethodRef method) {
    return new Holder("shared object", method, Step.NOWHERE, false);
  }

  private static String name(Node node, Solver solver) {
    String type = node.exactClass();
    if (type != null) {
      String simple = Lambda.hostOf(type) != null ? "lambda" : Types.simpleName(type);
      return (node.isShared() ? "shared " : "new ") + simple;
    }
    String root = solver.parameterName(node.root());
    if (root == null) {
      return "object from outside";
    }
    FieldRef field = node.field();
    return node.equals(node.root())
        ? root
        : (field == null ? "object" : field.name()) + " under " + root;
  }
}
