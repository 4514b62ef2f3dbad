package dev.moat.optimizer.inline;

import dev.moat.optimizer.ir.IrNode;
import dev.moat.optimizer.ir.Snippet;
import java.util.List;

/** The inline expansion of a call: a copy of its callee, an intrinsic, or a call of a variant. */
public interface Expansion {
  /** Ends the current path of a snippet with that code. */
  void build(Snippet code, List<IrNode> arguments);

  /** Puts the code in the place of a call. */
  default void replace(IrNode call) {
    Snippet code = new Snippet(call);
    build(code, call.inputs);
    code.replace();
  }
}
