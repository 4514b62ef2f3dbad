package dev.moat.ipo.query;

import dev.moat.callgraph.Targets;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;

/** The target of a virtual call on an object of an exact class. */
public record TargetsOnClass(String exactClass, MethodRef method) implements Query<Targets> {
  TargetsOnClass(Decoder in) {
    this(in.string(), in.method());
  }

  @Override
  public Targets evaluate(QuerySource program) {
    return program.dispatcher().onClass(exactClass, method);
  }

  @Override
  public void write(Encoder out) {
    out.string(exactClass).method(method);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    evaluate(program).write(out);
  }

  @Override
  public String describeChange() {
    return "the targets of " + method + " changed";
  }
}
