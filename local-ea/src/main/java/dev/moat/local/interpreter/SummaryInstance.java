package dev.moat.local.interpreter;

import dev.moat.callgraph.MethodContext;
import dev.moat.local.state.AbstractValue;
import dev.moat.local.state.ObjectTable;
import dev.moat.program.symbol.Types;
import dev.moat.summaries.Summary;

/** One summary under a call that is not inlined, with the values that it has so far. */
@SuppressWarnings("ReferenceEquality") // Identity is how a fixed point is noticed.
final class SummaryInstance {
  final MethodContext context;
  final Summary summary;
  final AbstractValue[] arguments;

  /** One for each listed node of the summary. */
  final AbstractValue[] nodes;

  private final ObjectTable objects;

  SummaryInstance(
      MethodContext context,
      Summary summary,
      AbstractValue[] arguments,
      AbstractValue[] nodes,
      ObjectTable objects) {
    this.context = context;
    this.summary = summary;
    this.arguments = arguments;
    this.nodes = nodes;
    this.objects = objects;
  }

  /** Adds the arguments of another call, and tells whether any has grown. */
  boolean join(AbstractValue[] more) {
    boolean grown = false;
    for (int i = 0; i < more.length; i++) {
      grown |= grow(arguments, i, more[i]);
    }
    return grown;
  }

  /** Gives the parameter nodes their arguments, and tells whether any has grown. */
  boolean bind() {
    boolean grown = false;
    for (int i = 0; i < nodes.length; i++) {
      Summary.Node node = summary.nodes().get(i);
      if (node.kind() == Summary.Kind.PARAMETER) {
        grown |= grow(nodes, i, arguments[node.parameter()]);
      }
    }
    return grown;
  }

  /** Adds a value to each of a set of nodes, and tells whether any has grown. */
  boolean scatter(long set, AbstractValue value) {
    boolean grown = false;
    for (long rest = set >>> Summary.FIRST_NODE; rest != 0; rest &= rest - 1) {
      grown |= grow(nodes, Long.numberOfTrailingZeros(rest), value);
    }
    return grown;
  }

  AbstractValue node(int index) {
    return index < Summary.FIRST_NODE
        ? AbstractValue.of(objects.shared(Types.OBJECT))
        : nodes[index - Summary.FIRST_NODE];
  }

  AbstractValue union(long set) {
    AbstractValue union = AbstractValue.NOTHING;
    for (long rest = set; rest != 0; rest &= rest - 1) {
      union = union.join(node(Long.numberOfTrailingZeros(rest)));
    }
    return union;
  }

  AbstractValue returned() {
    return summary.unknown() != null
        ? AbstractValue.of(objects.shared(Types.OBJECT))
        : union(summary.returned());
  }

  AbstractValue thrown() {
    return union(summary.thrown());
  }

  private static boolean grow(AbstractValue[] values, int index, AbstractValue more) {
    AbstractValue old = values[index];
    if (more.isReference() && old.isReference()) {
      values[index] = old.join(more.named(AbstractValue.UNNAMED));
    }
    return values[index] != old;
  }
}
