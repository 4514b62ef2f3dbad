package dev.moat.ipo.query;

import dev.moat.callgraph.MethodContext;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The summary of a target that was found while solving. */
public record SummaryOf(MethodContext context) implements Query<Summary> {
  SummaryOf(Decoder in) {
    this(MethodContext.read(in));
  }

  @Override
  public Summary evaluate(QuerySource program) {
    return program.resolved(context);
  }

  @Override
  public void write(Encoder out) {
    context.write(out);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.digest(program.resolvedHash(context));
  }

  @Override
  public String describeChange() {
    return "the summary of " + context.method() + " changed";
  }

  @Override
  public boolean readsMethod() {
    return true;
  }

  /** The targets whose summaries some queries ask for. */
  public static List<MethodContext> askedIn(Collection<Query<?>> queries) {
    List<MethodContext> targets = new ArrayList<>();
    for (Query<?> query : queries) {
      if (query instanceof SummaryOf summary) {
        targets.add(summary.context);
      }
    }
    return List.copyOf(targets);
  }
}
