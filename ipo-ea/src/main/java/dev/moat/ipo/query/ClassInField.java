package dev.moat.ipo.query;

import dev.moat.program.classfile.ClassFile;
import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.symbol.FieldRef;
import java.util.Optional;

/** The class of the object in a static final field; empty if that is not known. */
public record ClassInField(FieldRef named) implements Query<Optional<String>> {
  ClassInField(Decoder in) {
    this(in.field());
  }

  @Override
  public Optional<String> evaluate(QuerySource program) {
    FieldRef field = program.hierarchy().resolve(named);
    ClassFile owner = field == null ? null : program.hierarchy().program().find(field.owner());
    return field == null || owner == null || !owner.declaresFinal(field)
        ? Optional.empty()
        : Optional.ofNullable(owner.singletons().get(field))
            .filter(exact -> program.typeFlow().isConstant(field));
  }

  @Override
  public void write(Encoder out) {
    out.field(named);
  }

  @Override
  public void writeAnswer(QuerySource program, Encoder out) {
    out.string(evaluate(program).orElse(null));
  }

  @Override
  public String describeChange() {
    return "the field " + named + " holds another class";
  }
}
