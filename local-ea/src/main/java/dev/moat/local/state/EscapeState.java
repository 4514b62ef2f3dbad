package dev.moat.local.state;

import dev.moat.program.flow.EscapeRoute;
import dev.moat.program.flow.ObjectEffect;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that happens, on any path, to the objects of one instruction in one chain of inlined calls.
 */
public final class EscapeState {
  private static final int TO_CALLER = EscapeRoute.RETURN.bit() | EscapeRoute.THROW.bit();

  private final int at;
  private final @Nullable Allocator allocator;
  private final Set<EscapeState> holders = new LinkedHashSet<>(0);
  private int routes;
  private int effects;
  private final Set<Trait> traits = EnumSet.noneOf(Trait.class);

  /** An instruction that makes objects. */
  public record Allocator(MethodRef method, int ordinal) {}

  /** A property that the objects may have. */
  public enum Trait {
    /** The analysed method's own instruction makes them. */
    OWN,
    /** A call that remains after inlining receives them, or their holder. */
    PASSED_TO_CALL,
    /** One is still reachable when the next is made. */
    CARRIED,
    /** Some use cannot tell at compile time which object, or which element, it gets. */
    ADDRESSED,
    /** They are compared with another reference, even if the answer is known. */
    COMPARED,
    /** Their size is known only at run time. */
    UNSIZED,
    /** They are matrices, or arrays too long to be worth replacing. */
    OVERSIZED,
    /** They escaped in code that was interpreted, so more inlining will not keep them. */
    ESCAPED_WHILE_INTERPRETED
  }

  /**
   * Starts with objects that have not escaped.
   *
   * @param at the analysed method's instruction that makes the objects, or under which a callee
   *     does
   * @param allocator null if a summary makes them
   */
  public EscapeState(int at, @Nullable Allocator allocator) {
    this.at = at;
    this.allocator = allocator;
  }

  public int at() {
    return at;
  }

  public @Nullable Allocator allocator() {
    return allocator;
  }

  public int routes() {
    return routes;
  }

  /** Whether the objects may get where the interpreter does not follow them. */
  public boolean escapes() {
    return (routes & ~TO_CALLER) != 0;
  }

  public int effects() {
    return escapes() ? ObjectEffect.ALL : effects;
  }

  public Set<EscapeState> holders() {
    return holders;
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** Whether their fields can become variables. They need an address if any holder does. */
  public boolean isScalar() {
    Set<EscapeState> seen = new HashSet<>();
    Deque<EscapeState> pending = new ArrayDeque<>(List.of(this));
    while (!pending.isEmpty()) {
      EscapeState escape = pending.remove();
      if (escape.routes != 0
          || ObjectEffect.IDENTITY.in(escape.effects)
          || escape.is(Trait.PASSED_TO_CALL)
          || escape.is(Trait.CARRIED)
          || escape.is(Trait.ADDRESSED)
          || escape.is(Trait.UNSIZED)
          || escape.is(Trait.OVERSIZED)) {
        return false;
      }
      escape.holders.stream().filter(seen::add).forEach(pending::add);
    }
    return true;
  }

  public void note(Trait trait) {
    traits.add(trait);
  }

  public void leave(EscapeRoute route) {
    routes |= route.bit();
  }

  public void addEffects(int more) {
    effects |= more & ObjectEffect.ALL;
  }
}
