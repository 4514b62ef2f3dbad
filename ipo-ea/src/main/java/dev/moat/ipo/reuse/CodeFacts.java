package dev.moat.ipo.reuse;

import dev.moat.callgraph.LinkedBody;
import dev.moat.callgraph.Unit;
import dev.moat.ipo.solve.Facts;
import dev.moat.program.symbol.FieldRef;
import org.jspecify.annotations.Nullable;

/** All that a pass which reads the code of callees may know. Its result depends on nothing else. */
public interface CodeFacts extends Facts {
  /** The body of a unit; null if its callers see a model, or its code is not analysed. */
  @Nullable LinkedBody code(Unit unit);

  /** The declared field that a name means, or null if that cannot be told. */
  @Nullable FieldRef field(FieldRef named);

  /** The class of the object in a static field, or null if that is not known. */
  @Nullable String classIn(FieldRef named);
}
