package dev.moat.ipo.graph;

import dev.moat.program.symbol.FieldRef;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An abstract object of the connection graph: a set of objects that are not told apart. */
public final class Node {
  /** What a node stands for. */
  public enum Kind {
    /** Any object that other code can reach. Each global route has its own, to keep the reason. */
    GLOBAL,
    /** Such an object, of a known class. */
    CONSTANT,
    /** A shared array of length zero. */
    EMPTY_ARRAY,
    /** Objects made during the call. */
    FRESH,
    /** An argument. */
    PARAMETER,
    /** What other code left in a field. */
    LOADED,
    /** What a pending call returns or throws. */
    OUTPUT
  }

  private final int id;
  private final Kind kind;
  private final @Nullable String type;
  final ArrayList<FieldCell> cells = new ArrayList<>(0);
  int routes;
  int effects;
  boolean exposed;

  /** The parameter, output or fresh node from which the loads that lead here start. */
  Node root = this;

  /** The field that a loaded node was first read from; null if it stands for a whole chain. */
  @Nullable FieldRef field;

  /** Bookkeeping of {@link AccessPathLimit}. */
  AccessPathLimit.@Nullable Branch branch;

  Node(int id, Kind kind, @Nullable String type) {
    this.id = id;
    this.kind = kind;
    this.type = type;
    this.exposed = isPhantom();
  }

  public int id() {
    return id;
  }

  public Kind kind() {
    return kind;
  }

  /** The exact class if it is known, and otherwise the declared type if that is. */
  public @Nullable String type() {
    return type;
  }

  public Node root() {
    return root;
  }

  public @Nullable FieldRef field() {
    return field;
  }

  public List<FieldCell> cells() {
    return cells;
  }

  @Nullable FieldCell cell(FieldRef wanted) {
    for (int i = 0; i < cells.size(); i++) {
      FieldCell cell = cells.get(i);
      if (cell.field().equals(wanted)) {
        return cell;
      }
    }
    return null;
  }

  FieldCell newCell(FieldRef wanted) {
    FieldCell cell = new FieldCell(this, wanted);
    cells.add(cell);
    return cell;
  }

  /** The global routes by which it escapes. */
  public int routes() {
    return routes;
  }

  /** The packed {@link ObjectEffect}s that were seen. A node that escapes may get any others. */
  public int effects() {
    return effects;
  }

  public boolean escapes() {
    return routes != 0;
  }

  /**
   * Whether it stands for objects that come from a caller, or from code that only a caller knows.
   */
  public boolean isPhantom() {
    return kind == Kind.PARAMETER || kind == Kind.LOADED || kind == Kind.OUTPUT;
  }

  /** Whether it was shared from the start, so that nothing needs to be learned about it. */
  public boolean isShared() {
    return kind == Kind.GLOBAL || kind == Kind.CONSTANT || kind == Kind.EMPTY_ARRAY;
  }

  /** The class of all its objects, or null if that is not known. */
  public @Nullable String exactClass() {
    return isPhantom() ? null : type;
  }

  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }
}
