package dev.moat.ipo.graph;

import dev.moat.program.flow.ObjectEffect;

/**
 * Whatever is stored in an escaped node escapes too, by the same routes.
 *
 * <pre>{@code
 * Registry.INSTANCE.last = p;  // p escapes by STATIC
 * box.value = q; keep(box);    // q escapes once box does
 * }</pre>
 */
record StoreRule(ConnectionGraph graph) {
  void apply(Constraint.Store store, Node holder) {
    FieldCell known = holder.cell(store.field());
    if (known == null && !graph.hasField(holder, store.field())) {
      return;
    }
    if (holder.isShared()) {
      graph.constrain(store.value(), new Constraint.Escape(holder.routes, store.cause()));
    } else {
      graph.copy(
          store.value(), known != null ? known : holder.newCell(store.field()), store.cause());
    }
  }

  /** What has happened to a holder happens to a node that lies in one of its fields. */
  void passOn(Node holder, Node content) {
    if (holder.escapes()) {
      graph.escape(content, holder.routes);
      return;
    }
    graph.addEffects(content, ObjectEffect.forContents(holder.effects));
    if (holder.exposed) {
      graph.expose(content, holder.root);
    }
  }
}
