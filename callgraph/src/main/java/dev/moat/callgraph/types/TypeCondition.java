package dev.moat.callgraph.types;

import dev.moat.program.codec.Decoder;
import dev.moat.program.codec.Encoder;
import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.FieldRef;
import java.util.List;

/** Something that a conditional verdict rests on. Its classes are sorted, and never empty. */
public sealed interface TypeCondition {
  List<String> classes();

  void write(Encoder out);

  static TypeCondition read(Decoder in) {
    return in.flag()
        ? new OnField(in.field(), in.list(in::string))
        : new OnReceiver(CallId.read(in), in.list(in::string));
  }

  /** A field holds only null or these classes. Only reflection can break it. */
  record OnField(FieldRef field, List<String> classes) implements TypeCondition {
    @Override
    public void write(Encoder out) {
      out.flag(true).field(field).list(classes, out::string);
    }
  }

  /** The receiver of a call is of one of these classes. Unseen or generated code can break it. */
  record OnReceiver(CallId call, List<String> classes) implements TypeCondition {
    @Override
    public void write(Encoder out) {
      call.write(out.flag(false)).list(classes, out::string);
    }
  }
}
