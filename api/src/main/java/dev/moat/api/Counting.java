package dev.moat.api;

import org.jspecify.annotations.Nullable;

/**
 * One decision of a reference-counting plan: about the count of a site's objects, or about the
 * retain and release that go with one reference.
 *
 * @param argument {@code this} or {@code pN} if the subject is an argument, and otherwise null
 */
public record Counting<S>(S statement, Subject subject, @Nullable String argument, Reason reason) {
  /** What is counted. */
  public enum Subject {
    /** A new object starts with one count, whose release is the final one. */
    OBJECT,
    /** A reference that is read is retained until its last use. */
    LOAD,
    /** A reference that is stored is retained until it is overwritten or its holder is freed. */
    STORE,
    /** An argument is retained until the callee ends. */
    ARGUMENT,
    /** What is returned or thrown is retained until the last use by whoever gets it. */
    RESULT
  }

  /** What a back end has to do. */
  public enum Action {
    /**
     * Nothing. An object without a count is freed where its {@link Lifetime} ends, and any other
     * retain or release must ignore it.
     */
    NONE,
    /**
     * Skip the retain and the frame's own release: the frame's count goes to the new owner, who
     * releases it.
     */
    TRANSFER,
    /** Count without atomic instructions. */
    PLAIN,
    /** Count atomically. */
    ATOMIC
  }

  /** Why. */
  public enum Reason {
    /** The object has one slot in the frame, and dies with it or with a turn of its loop. */
    FRAME_OBJECT(Action.NONE),
    /** The value is null. */
    NULL(Action.NONE),
    /** The callee only borrows it, while the caller's reference keeps it alive. */
    BORROWED(Action.NONE),
    /** A final field of a class or of a parameter keeps it alive for the whole call. */
    FINAL_FIELD(Action.NONE),
    /** It is the last use of the only reference. */
    LAST_USE(Action.TRANSFER),
    /** No other thread can reach it. */
    ONE_THREAD(Action.PLAIN),
    /** Nothing better is known. */
    MAY_BE_SHARED(Action.ATOMIC);

    private final Action action;

    Reason(Action action) {
      this.action = action;
    }
  }

  /** What follows from the reason. */
  public Action action() {
    return reason.action;
  }
}
