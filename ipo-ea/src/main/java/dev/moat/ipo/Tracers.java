package dev.moat.ipo;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.types.Typing;
import dev.moat.ipo.query.Facts;
import dev.moat.ipo.query.SummaryOf;
import dev.moat.ipo.solve.Tier;
import dev.moat.ipo.trace.Tracer;
import dev.moat.program.symbol.MethodRef;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Explains escapes. A method is solved again for it, so that no summary has to carry reasons. */
public final class Tracers {
  private final Engine engine;

  public Tracers(Engine engine) {
    this.engine = engine;
  }

  public Tracer of(MethodRef method) {
    return new Tracer(method, engine.ownBody(method), engine.callGraph, facts(Typing.SURE));
  }

  /** For a body that is at hand, which may be a client's. */
  public Tracer of(LinkedBody body) {
    return new Tracer(body.context().method(), body, engine.callGraph, facts(engine.typing(body)));
  }

  private Function<Tier, Facts> facts(@Nullable Typing typing) {
    return tier -> tier == Tier.FINAL ? engine.facts(typing) : engine.summaries.facts(tier);
  }

  /** What the verdicts of some methods are built on. */
  public Dependencies dependencies(List<MethodRef> methods) {
    Dependencies dependencies = new Dependencies(engine.callGraph, engine.summaries);
    for (MethodRef method : methods) {
      LinkedBody body = engine.ownBody(method);
      if (body != null) {
        dependencies.add(body, SummaryOf.askedIn(engine.finalResult(method).reads()));
        engine
            .audited(method)
            .consulted()
            .forEach(context -> dependencies.note(method, context.method()));
      }
    }
    return dependencies;
  }
}
