package dev.moat.callgraph.types;

import dev.moat.program.flow.CallId;
import dev.moat.program.symbol.FieldRef;
import java.util.List;

/** Something that a conditional verdict rests on. Its classes are sorted, and never empty. */
public sealed interface TypeCondition {
  List<String> classes();

  /** A field holds only null or these classes. Only reflection can break it. */
  record OnField(FieldRef field, List<String> classes) implements TypeCondition {}

  /** The receiver of a call is of one of these classes. Unseen or generated code can break it. */
  record OnReceiver(CallId call, List<String> classes) implements TypeCondition {}
}
