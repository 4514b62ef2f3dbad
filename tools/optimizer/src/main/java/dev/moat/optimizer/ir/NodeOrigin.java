package dev.moat.optimizer.ir;

import org.jspecify.annotations.Nullable;

/**
 * Where a node comes from.
 *
 * @param offset in the bytecode of {@code method}; negative if the optimiser made the node
 * @param line the line to report, which for inlined code is that of the outermost call; 0 if none
 * @param caller the call that was inlined, or null in the method being rewritten
 */
public record NodeOrigin(MemberRef method, int offset, int line, @Nullable NodeOrigin caller) {
  /** Whether the node is an instruction of the method being rewritten. */
  public boolean isOwn() {
    return caller == null && offset >= 0;
  }

  /** The place in the method being rewritten: this one, or the call that brought it in. */
  public NodeOrigin outermost() {
    return caller == null ? this : caller.outermost();
  }

  /** The origin of a node that the optimiser adds at this place. */
  public NodeOrigin made() {
    return new NodeOrigin(method, -1, line, caller);
  }

  /** An equal origin, for a copy of the node that passes must be able to tell from it. */
  public NodeOrigin copy() {
    return new NodeOrigin(method, offset, line, caller);
  }

  /** Whether a method is the one being rewritten, or was inlined on the way here. */
  public boolean isWithin(MemberRef other) {
    return method.equals(other) || (caller != null && caller.isWithin(other));
  }
}
