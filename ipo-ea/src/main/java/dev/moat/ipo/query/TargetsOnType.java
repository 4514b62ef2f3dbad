package dev.moat.ipo.query;

import dev.moat.callgraph.Targets;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.MethodRef;

/** The targets of a virtual call on any object of a type. One context may stand for many. */
public record TargetsOnType(String type, MethodRef method) implements Query<Targets> {
  TargetsOnType(Decoder in) {
    this(in.string(), in.method());
  }

  @Override
  public Targets evaluate(QuerySource program) {
    return program.dispatcher().joinedOnType(type, method);
  }

  @Override
  public void write(Encoder out) {
    out.string(type).method(method);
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
