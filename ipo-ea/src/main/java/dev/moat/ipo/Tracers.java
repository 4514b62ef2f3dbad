package dev.moat.ipo;

import dev.moat.callgraph.LinkedBody;
import dev.moat.ipo.trace.Tracer;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Explains escapes. A method is solved again for it, so that no summary has to carry reasons. */
public final class Tracers {
  private final Engine engine;

  public Tracers(Engine engine) {
    this.engine = engine;
  }

  public Tracer of(MethodRef method) {
    return of(method, engine.ownBody(method));
  }

  /** For a body that is at hand, which may be a client's; null if the class is not trusted. */
  public Tracer of(MethodRef method, @Nullable LinkedBody body) {
    return new Tracer(method, body, engine.callGraph, engine.summaries::facts);
  }

  /** What the verdicts of some methods are built on. */
  public Dependencies dependencies(List<MethodRef> methods) {
    Dependencies dependencies = new Dependencies(engine.callGraph, engine.summaries);
    for (MethodRef method : methods) {
      LinkedBody body = engine.ownBody(method);
      if (body != null) {
        dependencies.add(body, engine.finalResult(method).resolved());
        engine
            .audited(method)
            .consulted()
            .forEach(context -> dependencies.note(method, context.method()));
      }
    }
    return dependencies;
  }
}
