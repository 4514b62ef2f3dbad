package dev.moat.ipo.query;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.FieldRef;
import java.util.Optional;

/** The declared field that a name means; empty if that cannot be told. */
public record DeclaredField(FieldRef named) implements Query<Optional<FieldRef>> {
  DeclaredField(Decoder in) {
    this(in.field());
  }

  @Override
  public Optional<FieldRef> evaluate(QuerySource program) {
    return Optional.ofNullable(program.hierarchy().resolve(named));
  }

  @Override
  public void write(Encoder out) {
    out.field(named);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.string(evaluate(program).map(FieldRef::owner).orElse(null));
  }

  @Override
  public String describeChange() {
    return "the field " + named + " resolves differently";
  }
}
