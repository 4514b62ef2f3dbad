package dev.moat.ipo.query;

import dev.moat.program.Hierarchy;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.Types;

/** Whether the objects of an exact class are instances of a type. */
public record IsSubtype(String exactClass, String type) implements Query<Hierarchy.Fit> {
  IsSubtype(Decoder in) {
    this(in.string(), in.string());
  }

  @Override
  public Hierarchy.Fit evaluate(QuerySource program) {
    return program.hierarchy().fit(exactClass, type);
  }

  @Override
  public void write(Encoder out) {
    out.string(exactClass).string(type);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.number(evaluate(program).ordinal());
  }

  @Override
  public String describeChange() {
    return "the supertypes of " + Types.display(exactClass) + " changed";
  }
}
