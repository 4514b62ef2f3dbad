package dev.moat.ipo.graph;

import dev.moat.program.symbol.FieldRef;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One field of one node. It points to what this method stores there. */
public final class FieldCell extends PointsToSet {
  private final Node holder;
  private final FieldRef field;
  final ArrayList<Constraint.Load> readers = new ArrayList<>(0);
  @Nullable Node initial;

  FieldCell(Node holder, FieldRef field) {
    this.holder = holder;
    this.field = field;
  }

  public Node holder() {
    return holder;
  }

  public FieldRef field() {
    return field;
  }

  /** What other code may have put there, if it can reach the holder and the field is read. */
  public @Nullable Node initial() {
    return initial;
  }

  public List<Constraint.Load> readers() {
    return readers;
  }
}
