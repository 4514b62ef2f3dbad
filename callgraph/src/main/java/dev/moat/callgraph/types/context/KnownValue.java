package dev.moat.callgraph.types.context;

import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/**
 * What is known of a value in one calling context.
 *
 * @param objects those that a reference may be, sorted by class; null if the set is saturated
 * @param number the int that it is sure to be, if any
 */
public record KnownValue(
    @Nullable List<KnownObject> objects, boolean mayBeNull, @Nullable Integer number) {
  public static final KnownValue ANY = new KnownValue(null, true, null);

  static final KnownValue NULL = new KnownValue(List.of(), true, null);

  /** What no execution yields. */
  static final KnownValue NOTHING = new KnownValue(List.of(), false, null);

  private static final int MAX_OBJECTS = 8;

  static KnownValue of(KnownObject object) {
    return new KnownValue(List.of(object), false, null);
  }

  static KnownValue of(int number) {
    return new KnownValue(null, false, number);
  }

  /** The type of a class literal, or the shape of a variable handle. */
  public @Nullable Type denoted() {
    return objects != null && objects.size() == 1 ? objects.get(0).denoted() : null;
  }

  /** Whether it may be an object of one of some classes, or one that was made from such. */
  public boolean holds(Predicate<String> chosen) {
    return objects != null
        && objects.stream()
            .anyMatch(
                object ->
                    chosen.test(object.type())
                        || object.arguments().stream().anyMatch(inner -> inner.holds(chosen)));
  }

  public boolean hasKnownConstructor() {
    return objects != null && objects.stream().anyMatch(object -> object.constructor() != null);
  }

  KnownValue orNull() {
    return objects == null ? ANY : new KnownValue(objects, true, null);
  }

  KnownValue limited(int nesting) {
    return objects == null
        ? this
        : new KnownValue(
            objects.stream().map(object -> object.limited(nesting)).distinct().toList(),
            mayBeNull,
            null);
  }

  /** A value that covers this one and another. */
  KnownValue join(KnownValue other) {
    if (equals(other) || other.equals(NOTHING)) {
      return this;
    }
    if (objects == null || other.objects == null) {
      return equals(NOTHING) ? other : ANY;
    }
    List<KnownObject> all = sorted(Stream.concat(objects.stream(), other.objects.stream()));
    if (all.size() > MAX_OBJECTS) {
      all = sorted(all.stream().map(object -> KnownObject.of(object.type())));
    }
    return all.size() > MAX_OBJECTS ? ANY : new KnownValue(all, mayBeNull || other.mayBeNull, null);
  }

  private static List<KnownObject> sorted(Stream<KnownObject> objects) {
    return objects.distinct().sorted(Comparator.comparing(KnownObject::type)).toList();
  }
}
