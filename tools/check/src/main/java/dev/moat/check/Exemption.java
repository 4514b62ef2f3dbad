package dev.moat.check;

import dev.moat.api.ExcusedAllocation;
import dev.moat.api.MethodId;
import dev.moat.api.Position;
import dev.moat.report.Places;
import java.util.Comparator;
import java.util.Objects;

/**
 * Something under a method that may allocate, and that its steady-state rule excuses.
 *
 * @param method the method that the rule binds
 * @param position where in that method
 * @param subject the field that grows or is filled, or the method that does not run
 */
public record Exemption(
    MethodId method, Position position, ExcusedAllocation.Kind kind, String subject) {
  static final Comparator<Exemption> BY_PLACE =
      Comparator.comparing((Exemption exemption) -> exemption.method().className())
          .thenComparing(exemption -> Objects.requireNonNullElse(exemption.position().line(), 0))
          .thenComparing(Exemption::method)
          .thenComparing(Exemption::kind)
          .thenComparing(Exemption::subject);

  /** Such as {@code Book.add: growth of ArrayList#elementData}. */
  public String message() {
    String cause =
        switch (kind) {
          case GROWTH -> "growth of ";
          case FIRST_USE -> "first use of ";
          case TREE_BIN -> "a tree bin, in ";
          case CONTENTION -> "contention, in ";
          case LOGGING -> "logging, behind ";
          case VIRTUAL_THREAD -> "a virtual thread, in ";
          case ASSERTION -> "an assertion, in ";
          case UNSEEN_OVERRIDE -> "unseen overrides of ";
          case OTHER_KEY -> "keys of other classes, in ";
        };
    return Names.brief(method) + ": " + cause + Places.brief(subject);
  }

  /** What must be true for the excuse to hold. */
  String assumption() {
    return switch (kind) {
      case GROWTH, FIRST_USE ->
          "the receiver and what fields hold live long, the data does not grow for ever, and the"
              + " storage of a library does grow, and is reset only under the checked method";
      case TREE_BIN -> "few keys of a hash map collide";
      case CONTENTION -> "threads seldom compete for a lock or a counter";
      case LOGGING -> "the log levels debug and trace are off";
      case VIRTUAL_THREAD -> "no virtual thread waits or is woken";
      case ASSERTION -> "the assertions of libraries are off";
      case UNSEEN_OVERRIDE -> "no unseen code overrides the classes of libraries";
      case OTHER_KEY -> "the keys in a table of a library have the class of the key that is sought";
    };
  }
}
