package dev.moat.optimizer.inline;

import dev.moat.optimizer.ir.Node;
import dev.moat.optimizer.ir.Snippet;
import java.util.List;

/** Code that does what a call does. */
public interface Expansion {
  /** Ends the current path of a snippet with that code. */
  void build(Snippet code, List<Node> arguments);

  /** Puts the code in the place of a call. */
  default void replace(Node call) {
    Snippet code = new Snippet(call);
    build(code, call.inputs);
    code.replace();
  }
}
