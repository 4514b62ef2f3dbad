package dev.moat.ipo.query;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Optional;

/** The code of a target; empty if its callers see a model, or its code is not analysed. */
public record BodyOf(Unit unit) implements Query<Optional<LinkedBody>> {
  BodyOf(Decoder in) {
    this(Unit.read(in));
  }

  @Override
  public Optional<LinkedBody> evaluate(QuerySource program) {
    return Optional.ofNullable(program.code(unit));
  }

  @Override
  public void write(Encoder out) {
    unit.write(out);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.digest(program.codeHash(unit));
  }

  @Override
  public String describeChange() {
    return "the code of " + unit.method() + " changed";
  }

  @Override
  public boolean readsMethod() {
    return true;
  }
}
