package dev.moat.callgraph;

import java.util.List;

/**
 * A strongly connected component: method contexts that call each other, and so are solved together.
 * There is one instance for each component of a call graph, so components are compared by identity.
 */
public final class Component {
  private final List<LinkedBody> members;
  private final List<MethodContext> callees;
  private final boolean recursive;

  Component(List<LinkedBody> members, List<MethodContext> callees) {
    this.members = members;
    this.callees = callees;
    this.recursive =
        members.size() > 1 || members.get(0).callees().contains(members.get(0).context());
  }

  /** Sorted by context. */
  public List<LinkedBody> members() {
    return members;
  }

  /** The contexts outside it that its members call. */
  public List<MethodContext> callees() {
    return callees;
  }

  public boolean isRecursive() {
    return recursive;
  }
}
