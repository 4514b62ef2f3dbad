package dev.moat.ipo.query;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.Types;

/** Whether a type has no subtypes that matter to a call. */
public record IsExactType(String type) implements Query<Boolean> {
  IsExactType(Decoder in) {
    this(in.string());
  }

  @Override
  public Boolean evaluate(QuerySource program) {
    return program.dispatcher().exactClass(type) != null;
  }

  @Override
  public void write(Encoder out) {
    out.string(type);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.flag(evaluate(program));
  }

  @Override
  public String describeChange() {
    return Types.display(type) + " became final, or stopped being so";
  }
}
