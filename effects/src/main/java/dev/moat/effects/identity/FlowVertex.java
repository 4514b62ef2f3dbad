package dev.moat.effects.identity;

import dev.moat.program.flow.Step;
import dev.moat.program.symbol.MethodRef;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value, a field or a class in the graph of all the application's code. Arrays and the JDK's
 * objects are <em>containers</em>, whose insides are not followed: what goes in may come out of any
 * alias. Nobody changes a vertex once the graph is built.
 */
final class FlowVertex {
  /** What a search knows of a vertex, for the objects of one class. */
  enum Fact {
    /** It may be such an object. */
    IS,
    /** It may be a container that leads to one. */
    HOLDS,
    /** One may be put into it, and so into wherever it comes from. */
    FILLED
  }

  /**
   * A fact of this vertex implies one of another.
   *
   * @param by what does it, for traces; null if that is not worth showing
   */
  record Implication(Fact given, FlowVertex to, Fact implied, @Nullable Located by) {}

  /** A step of a method. */
  record Located(MethodRef method, Step step) {}

  /**
   * Identity is used, or may be, once a fact holds.
   *
   * @param unless the methods of {@code Object} that a class avoids this by overriding; none if it
   *     cannot. For {@code equals} it takes {@link Reflexivity} too
   */
  record Hazard(Fact given, Set<String> unless, MethodRef method, int at, Supplier<String> text) {}

  /** No object of another type gets here. */
  final String type;

  final List<Implication> implications = new ArrayList<>(2);
  final List<Hazard> hazards = new ArrayList<>(0);

  FlowVertex(String type) {
    this.type = type;
  }

  /** Either may be null, for a primitive or for the value null. */
  static void flow(@Nullable FlowVertex from, @Nullable FlowVertex to, @Nullable Located by) {
    if (from != null && to != null) {
      from.flowsTo(to, by);
    }
  }

  void flowsTo(FlowVertex to, @Nullable Located by) {
    implies(Fact.IS, to, Fact.IS, by);
    implies(Fact.HOLDS, to, Fact.HOLDS, by);
    to.implies(Fact.FILLED, this, Fact.FILLED, by);
  }

  /** What is later taken out of the container may be this value, and be filled. */
  void goesInto(FlowVertex container, @Nullable Located by) {
    implies(Fact.IS, container, Fact.FILLED, by);
    implies(Fact.HOLDS, container, Fact.FILLED, by);
    container.implies(Fact.HOLDS, this, Fact.FILLED, by);
  }

  void comesOutOf(FlowVertex container, @Nullable Located by) {
    container.implies(Fact.HOLDS, this, Fact.IS, by);
    container.implies(Fact.HOLDS, this, Fact.HOLDS, by);
    implies(Fact.FILLED, container, Fact.FILLED, by);
  }

  void implies(Fact given, FlowVertex to, Fact implied, @Nullable Located by) {
    implications.add(new Implication(given, to, implied, by));
  }

  /** Code that is not followed gets this value, and all in it. */
  void leaves(MethodRef method, int at, Supplier<String> text) {
    hazards.add(new Hazard(Fact.IS, Set.of(), method, at, text));
    hazards.add(
        new Hazard(Fact.HOLDS, Set.of(), method, at, () -> "held by what is " + text.get()));
  }

  /** Such code supplies this value, and sees what is put into it. */
  void arrives(MethodRef method, int at, Supplier<String> text) {
    hazards.add(new Hazard(Fact.FILLED, Set.of(), method, at, () -> "put into " + text.get()));
  }
}
