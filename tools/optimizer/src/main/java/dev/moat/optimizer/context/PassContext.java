package dev.moat.optimizer.context;

import dev.moat.optimizer.classes.Classes;
import dev.moat.optimizer.classes.EscapeFacts;
import dev.moat.optimizer.inline.Callees;
import dev.moat.optimizer.ir.IrNode;

/** What the passes of one run may ask about the program, and may spend. Not thread-safe. */
public record PassContext(
    Classes classes, EscapeFacts facts, Callees callees, Budget budget, Heat heat) {
  /** Whether a node is worth rewriting, as far as a profile tells. */
  public boolean isHot(IrNode node) {
    return heat.isHot(node, classes);
  }
}
