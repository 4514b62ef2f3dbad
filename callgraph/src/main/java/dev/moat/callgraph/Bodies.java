package dev.moat.callgraph;

import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.symbol.MethodRef;
import org.jspecify.annotations.Nullable;

/** Where the call graph gets the code of methods: from class files, or from models. */
public interface Bodies {
  /** The steps that callers of a unit see. */
  Flow flow(Unit unit);

  /** The declaration that a model gives to a method of a missing class, if one does. */
  @Nullable Member modelled(MethodRef method);
}
