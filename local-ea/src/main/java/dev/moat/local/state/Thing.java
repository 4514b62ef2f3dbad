package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.Types;
import org.jspecify.annotations.Nullable;

/** One object, or several that the interpreter does not tell apart. */
public final class Thing {
  /** What a thing stands for. */
  public enum Kind {
    NULL,
    /**
     * What a summary does not mention. It is null if the summary tells all, but summaries speak
     * only of escapes, so no branch is folded on it.
     */
    VAGUE,
    /**
     * Any object that the caller passed in or that lies inside one, local ones that got there too.
     */
    PASSED,
    /** Any other object that unseen code can reach, local ones that got out too. */
    SHARED,
    /** A shared array of length zero. */
    EMPTY_ARRAY,
    /**
     * The latest object of an instruction. It is a single one, so a store replaces what it held.
     */
    LATEST,
    /** Any number of objects made during the call. */
    SEVERAL
  }

  public static final Thing NULL = new Thing(0, Kind.NULL, Types.OBJECT, false, null);
  public static final Thing VAGUE = new Thing(1, Kind.VAGUE, Types.OBJECT, false, null);

  final int id;
  private final Kind kind;
  private final String type;
  private final boolean exact;
  private final @Nullable Fate fate;

  /** For a latest object, those that its instruction made before it. */
  @Nullable Thing earlier;

  Thing(int id, Kind kind, String type, boolean exact, @Nullable Fate fate) {
    this.id = id;
    this.kind = kind;
    this.type = type;
    this.exact = exact;
    this.fate = fate;
  }

  public Kind kind() {
    return kind;
  }

  /** Its class if that is {@linkplain #isExact known}, and otherwise a supertype. */
  public String type() {
    return type;
  }

  public boolean isExact() {
    return exact;
  }

  public boolean isObject() {
    return kind != Kind.NULL && kind != Kind.VAGUE;
  }

  /** Whether it was made during the call. */
  public boolean isLocal() {
    return fate != null;
  }

  /** What is learned about a local thing. */
  public Fate fate() {
    return requireNonNull(fate);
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
