package dev.moat.callgraph;

import com.google.common.collect.Lists;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A strongly connected component: method contexts that call each other, and so are solved together.
 * There is one instance for each component of a call graph, so components are compared by identity.
 */
public final class Component {
  private final List<MethodContext> contexts;
  private final Function<MethodContext, LinkedBody> linking;

  /** One that an earlier run has solved is seldom linked. Any thread may set these. */
  private @Nullable List<LinkedBody> members;

  private @Nullable List<MethodContext> callees;

  Component(List<MethodContext> contexts, Function<MethodContext, LinkedBody> linking) {
    this.contexts = contexts;
    this.linking = linking;
  }

  /** The contexts of its members, sorted. */
  public List<MethodContext> contexts() {
    return contexts;
  }

  /** Sorted by context. */
  public List<LinkedBody> members() {
    List<LinkedBody> known = members;
    if (known == null) {
      known = List.copyOf(Lists.transform(contexts, linking::apply));
      members = known;
    }
    return known;
  }

  /** The contexts outside it that its members call. */
  public List<MethodContext> callees() {
    List<MethodContext> known = callees;
    if (known == null) {
      Set<MethodContext> called = new LinkedHashSet<>();
      for (LinkedBody member : members()) {
        called.addAll(member.callees());
      }
      for (MethodContext context : contexts) {
        called.remove(context);
      }
      known = List.copyOf(called);
      callees = known;
    }
    return known;
  }

  public boolean isRecursive() {
    return contexts.size() > 1 || members().get(0).callees().contains(contexts.get(0));
  }
}
