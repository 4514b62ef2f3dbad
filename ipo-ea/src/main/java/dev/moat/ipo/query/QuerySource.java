package dev.moat.ipo.query;

import dev.moat.callgraph.Dispatcher;
import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.callgraph.types.TypeFlow;
import dev.moat.callgraph.types.Typing;
import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Digest;
import dev.moat.summaries.Summary;
import org.jspecify.annotations.Nullable;

/** The program and its summaries, as queries of one tier see them. A solver run never sees this. */
public interface QuerySource extends Facts {
  Hierarchy hierarchy();

  Dispatcher dispatcher();

  TypeFlow typeFlow();

  /** Null if type flow may not be used, as for summaries and for a client's body. */
  @Nullable Typing typing();

  /** The summary of a target that was found while solving. */
  Summary resolved(MethodContext context);

  Digest resolvedHash(MethodContext context);

  Digest calleeHash(MethodContext context);

  /** Null if callers see a model, or the code is not analysed. */
  @Nullable LinkedBody code(MethodContext context);

  /** A hash of the code or model, and of what the names in it resolve to. */
  Digest codeHash(MethodContext context);

  @Override
  default <A> A ask(Query<A> query) {
    return query.evaluate(this);
  }
}
