package dev.moat.ipo.reuse;

import dev.moat.callgraph.Unit;
import dev.moat.ipo.solve.Facts;
import dev.moat.program.codec.Digest;

/** What a solver run may know, and the hashes of the summaries among it. */
public interface Knowledge extends Facts {
  Digest calleeHash(Unit unit);

  Digest settledHash(Unit unit);
}
