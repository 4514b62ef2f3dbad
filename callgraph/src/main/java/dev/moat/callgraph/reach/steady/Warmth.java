package dev.moat.callgraph.reach.steady;

import dev.moat.program.classfile.Member;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the calls that lead to a method say about the rare events in it.
 *
 * @param passing the parameters that may be another object on each call, and so keep nothing
 * @param creeping those that may be larger on each call, even if the inputs are not
 * @param inLoop whether one of those calls lies in a loop
 * @param begun what is left of the events that callers show
 */
public record Warmth(
    Set<Integer> passing, Set<Integer> creeping, boolean inLoop, List<Begun> begun) {
  /** That of every method under a strict rule. */
  public static final Warmth NONE = new Warmth(Set.of(), Set.of(), false, List.of());

  /**
   * The stretches of an event from some method down.
   *
   * @param refusal why the event may happen on every call after all; null if it is rare
   */
  record Begun(Excuse excuse, List<RareEvent.Stretch> stretches, @Nullable String refusal) {}

  /** For the method that a rule binds. Only its receiver is taken to live long. */
  public static Warmth at(Member root) {
    int first = root.isStatic() || root.ref().isConstructor() ? 0 : 1;
    return new Warmth(
        IntStream.range(first, root.parameterTypes().length).boxed().collect(Collectors.toSet()),
        Set.of(),
        false,
        List.of());
  }
}
