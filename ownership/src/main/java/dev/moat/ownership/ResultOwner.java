package dev.moat.ownership;

import dev.moat.ipo.extract.BottomUpVerdicts;
import dev.moat.program.classfile.Member;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Who owns the result of a method. If several kinds are possible, the weakest counts.
 *
 * @param parameters the positions of the parameters that the result may be, or may lie inside
 */
public record ResultOwner(Kind kind, List<Integer> parameters) {
  /** From the strongest promise to the weakest. */
  public enum Kind {
    FRESH,
    ALIAS,
    VIEW,
    SHARED
  }

  /** Null if the method returns no reference. */
  public static @Nullable ResultOwner of(Member member, BottomUpVerdicts bottomUp) {
    if (member.ref().resultType() == null) {
      return null;
    }
    BottomUpVerdicts.Result result = bottomUp.result();
    if (result.shared()) {
      return new ResultOwner(Kind.SHARED, List.of());
    }
    SortedSet<Integer> parameters = new TreeSet<>(result.views());
    bottomUp.parametersOf(member).stream()
        .filter(BottomUpVerdicts.Parameter::returned)
        .forEach(parameter -> parameters.add(parameter.position()));
    Kind kind =
        !result.views().isEmpty() ? Kind.VIEW : parameters.isEmpty() ? Kind.FRESH : Kind.ALIAS;
    return new ResultOwner(kind, List.copyOf(parameters));
  }
}
