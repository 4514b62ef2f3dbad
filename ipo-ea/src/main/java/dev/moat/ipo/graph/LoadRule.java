package dev.moat.ipo.graph;

import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.symbol.FieldRef;

/**
 * A load yields what this method stored, and also what other code may have stored if it can reach
 * the holder.
 *
 * <pre>{@code
 * Object first(Box box) { return box.value; }  // a phantom: whatever the caller left there
 * }</pre>
 */
final class LoadRule {
  private final ConnectionGraph graph;
  private final AccessPathLimit pathLimit;

  LoadRule(ConnectionGraph graph) {
    this.graph = graph;
    this.pathLimit = new AccessPathLimit(graph);
  }

  void apply(Constraint.Load load, Node holder) {
    FieldCell known = holder.cell(load.field());
    if (known == null && !graph.hasField(holder, load.field())) {
      return;
    }
    if (holder.isShared()) {
      graph.add(load.to(), sharedContent(holder, load.field()));
      return;
    }
    FieldCell cell = known != null ? known : holder.newCell(load.field());
    cell.readers.add(load);
    graph.copy(cell, load.to(), load.cause());
    readForeign(cell, load);
  }

  /** Gives a load what other code may have stored. */
  void readForeign(FieldCell cell, Constraint.Load load) {
    Node holder = cell.holder();
    if (holder.escapes()) {
      graph.add(load.to(), sharedContent(holder, cell.field()));
    } else if (holder.exposed) {
      if (cell.initial == null) {
        cell.initial = pathLimit.initial(holder, cell.field());
      }
      graph.add(load.to(), cell.initial);
    }
  }

  private Node sharedContent(Node holder, FieldRef field) {
    return graph.shared(EscapeRoute.first(holder.routes), field.type());
  }
}
