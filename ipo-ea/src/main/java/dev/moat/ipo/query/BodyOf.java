package dev.moat.ipo.query;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.MethodContext;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import java.util.Optional;

/** The code of a target; empty if its callers see a model, or its code is not analysed. */
public record BodyOf(MethodContext context) implements Query<Optional<LinkedBody>> {
  BodyOf(Decoder in) {
    this(MethodContext.read(in));
  }

  @Override
  public Optional<LinkedBody> evaluate(QuerySource program) {
    return Optional.ofNullable(program.code(context));
  }

  @Override
  public void write(Encoder out) {
    context.write(out);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.digest(program.codeHash(context));
  }

  @Override
  public String describeChange() {
    return "the code of " + context.method() + " changed";
  }

  @Override
  public boolean readsMethod() {
    return true;
  }
}
