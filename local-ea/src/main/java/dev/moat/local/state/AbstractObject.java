package dev.moat.local.state;

import static java.util.Objects.requireNonNull;

import dev.moat.program.symbol.Types;
import org.jspecify.annotations.Nullable;

/** One concrete object, or several that the interpreter does not tell apart. */
public final class AbstractObject {
  /** What an abstract object stands for. */
  public enum Kind {
    NULL,
    /**
     * What a summary does not mention. It is null if the summary tells all, but summaries speak
     * only of escapes, so no branch is folded on it.
     */
    UNTRACKED,
    /**
     * Any object that the caller passed in or that lies inside one, including local objects that
     * were stored there.
     */
    FROM_CALLER,
    /** Any other object that unseen code can reach, including local objects that have escaped. */
    SHARED,
    /** A shared array of length zero. */
    EMPTY_ARRAY,
    /**
     * The object that an instruction allocated last. It is a single one, so a store replaces what
     * it held.
     */
    RECENT,
    /** Any number of objects made during the call. */
    SUMMARY
  }

  public static final AbstractObject NULL =
      new AbstractObject(0, Kind.NULL, Types.OBJECT, false, null);
  public static final AbstractObject UNTRACKED =
      new AbstractObject(1, Kind.UNTRACKED, Types.OBJECT, false, null);

  final int id;
  private final Kind kind;
  private final String type;
  private final boolean exact;
  private final @Nullable EscapeState escape;

  /** For a recent object, the summary of those that its instruction allocated before it. */
  @Nullable AbstractObject summary;

  AbstractObject(int id, Kind kind, String type, boolean exact, @Nullable EscapeState escape) {
    this.id = id;
    this.kind = kind;
    this.type = type;
    this.exact = exact;
    this.escape = escape;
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
    return kind != Kind.NULL && kind != Kind.UNTRACKED;
  }

  /** Whether it was made during the call. */
  public boolean isLocal() {
    return escape != null;
  }

  /** The escape state, which only a local object has. */
  public EscapeState escape() {
    return requireNonNull(escape);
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
