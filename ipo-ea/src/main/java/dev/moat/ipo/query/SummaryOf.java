package dev.moat.ipo.query;

import dev.moat.callgraph.Unit;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.summaries.Summary;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** The summary of a target that was found while solving. */
public record SummaryOf(Unit unit) implements Query<Summary> {
  SummaryOf(Decoder in) {
    this(Unit.read(in));
  }

  @Override
  public Summary evaluate(QuerySource program) {
    return program.settled(unit);
  }

  @Override
  public void write(Encoder out) {
    unit.write(out);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.digest(program.settledHash(unit));
  }

  @Override
  public String describeChange() {
    return "the summary of " + unit.method() + " changed";
  }

  @Override
  public boolean readsMethod() {
    return true;
  }

  /** The targets whose summaries some queries ask for. */
  public static List<Unit> askedIn(Collection<Query<?>> queries) {
    List<Unit> targets = new ArrayList<>();
    for (Query<?> query : queries) {
      if (query instanceof SummaryOf summary) {
        targets.add(summary.unit);
      }
    }
    return List.copyOf(targets);
  }
}
