package dev.moat.callgraph;

import dev.moat.program.classfile.Member;
import dev.moat.program.flow.Flow;
import dev.moat.program.symbol.MethodRef;

/**
 * Where the call graph gets the code of methods: from class files, or from models. The context of a
 * modelled method of a missing class has a receiver unless it is called statically.
 */
public interface BodySource {
  Member member(MethodContext context);

  /** The steps that callers of a method context see. */
  Flow flow(MethodContext context);

  /** The lowered code of a declared method, even if its callers see a model. */
  Flow code(MethodRef method);

  boolean isModelled(MethodRef method);

  /** Whether a model lets all the arguments of a method escape. */
  boolean givesAllAway(MethodRef method);
}
