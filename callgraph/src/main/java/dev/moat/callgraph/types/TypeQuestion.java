package dev.moat.callgraph.types;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.memo.ValueCodec;
import dev.moat.program.symbol.FieldRef;
import org.jspecify.annotations.Nullable;

/** A call or a field, and how it is asked about. */
record TypeQuestion(Object subject, Typing typing) {
  static final ValueCodec<TypeQuestion> CODEC =
      new ValueCodec<>(TypeQuestion::write, TypeQuestion::read);

  private static TypeQuestion read(Decoder in) {
    return new TypeQuestion(
        in.flag() ? CallId.read(in) : in.field(), Typing.values()[in.integer()]);
  }

  private void write(Encoder out) {
    if (subject instanceof CallId call) {
      call.write(out.flag(true));
    } else {
      out.flag(false).field((FieldRef) subject);
    }
    out.number(typing.ordinal());
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof TypeQuestion that
        && typing == that.typing
        && subject.equals(that.subject);
  }

  /** The generated hash code would use that of an enum, which differs between JVMs. */
  @Override
  public int hashCode() {
    return subject.hashCode() * 31 + typing.ordinal();
  }
}
