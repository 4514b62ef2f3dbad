package dev.moat.callgraph.types;

import dev.moat.program.memo.ValueCodec;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The exact classes that a value may have, if some conditions hold.
 *
 * @param classes sorted; empty if the set is <em>saturated</em>, which means any subtype of the
 *     value's type and is the answer to every doubt
 */
public record ClassSet(List<String> classes, List<TypeCondition> conditions) {
  public static final ClassSet SATURATED = new ClassSet(List.of(), List.of());

  static final ValueCodec<ClassSet> CODEC =
      new ValueCodec<>(
          (set, out) ->
              out.list(set.classes, out::string).list(set.conditions, each -> each.write(out)),
          in -> new ClassSet(in.list(in::string), in.list(() -> TypeCondition.read(in))));

  public boolean isSaturated() {
    return classes.isEmpty();
  }

  ClassSet union(ClassSet other) {
    return isSaturated() || other.isSaturated()
        ? SATURATED
        : new ClassSet(
            Stream.concat(classes.stream(), other.classes.stream()).distinct().sorted().toList(),
            Stream.concat(conditions.stream(), other.conditions.stream()).distinct().toList());
  }

  /** The same classes, resting on one condition about them. */
  ClassSet given(Function<List<String>, TypeCondition> condition) {
    return isSaturated() ? this : new ClassSet(classes, List.of(condition.apply(classes)));
  }
}
