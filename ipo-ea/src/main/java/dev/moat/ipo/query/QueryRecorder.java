package dev.moat.ipo.query;

import dev.moat.callgraph.MethodContext;
import dev.moat.program.Hierarchy;
import dev.moat.summaries.Summary;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Passes on the queries of one solver run, and notes each in the order of first asking. */
public final class QueryRecorder implements Facts {
  private static final int RECENT_FITS = 64;

  private final Facts facts;
  private final boolean complete;
  private final Set<Query<?>> queries = new LinkedHashSet<>();
  private final @Nullable RecentFit[] fits = new RecentFit[RECENT_FITS];

  private record RecentFit(String exactClass, String type, Hierarchy.Fit answer) {}

  /** Unless it is complete, a recorder notes only which summaries and bodies were read. */
  public QueryRecorder(Facts facts, boolean complete) {
    this.facts = facts;
    this.complete = complete;
  }

  public Collection<Query<?>> queries() {
    return queries;
  }

  @Override
  public <A> A ask(Query<A> query) {
    if (complete || query.readsMethod()) {
      queries.add(query);
    }
    return facts.ask(query);
  }

  @Override
  public Summary callee(MethodContext context) {
    return facts.callee(context);
  }

  /** A dense graph asks this very often, so recent answers are kept without making a query. */
  @Override
  public Hierarchy.Fit fit(String exactClass, String type) {
    int index = (exactClass.hashCode() * 31 + type.hashCode()) & (RECENT_FITS - 1);
    RecentFit recent = fits[index];
    if (recent == null || !recent.exactClass().equals(exactClass) || !recent.type().equals(type)) {
      recent = new RecentFit(exactClass, type, Facts.super.fit(exactClass, type));
      fits[index] = recent;
    }
    return recent.answer();
  }
}
