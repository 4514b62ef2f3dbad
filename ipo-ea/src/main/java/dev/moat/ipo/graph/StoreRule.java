package dev.moat.ipo.graph;

import dev.moat.program.flow.Touch;

/**
 * Whatever is stored in an escaped node escapes too, by the same routes.
 *
 * <pre>{@code
 * Registry.INSTANCE.last = p;  // p escapes by STATIC
 * box.value = q; keep(box);    // q escapes once box does
 * }</pre>
 */
final class StoreRule {
  private final EscapeGraph graph;

  StoreRule(EscapeGraph graph) {
    this.graph = graph;
  }

  void apply(Use.Store store, Node holder) {
    Cell known = holder.cell(store.field());
    if (known == null && !graph.hasField(holder, store.field())) {
      return;
    }
    if (holder.isShared()) {
      graph.use(store.value(), new Use.Escape(holder.routes, store.cause()));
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
    graph.touch(content, Touch.forContents(holder.touches));
    if (holder.exposed) {
      graph.expose(content, holder.root);
    }
  }
}
