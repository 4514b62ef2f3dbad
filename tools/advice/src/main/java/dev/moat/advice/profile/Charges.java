package dev.moat.advice.profile;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sums and groups samples. */
public final class Charges {
  private Charges() {}

  public static long bytes(List<Charge> charges) {
    return charges.stream().mapToLong(Charge::bytes).sum();
  }

  /** The groups of equal key. Those of equal weight keep their order. */
  public static List<List<Charge>> heaviestFirst(List<Charge> charges, Function<Charge, ?> key) {
    Map<Object, List<Charge>> groups = new LinkedHashMap<>();
    charges.forEach(
        charge -> groups.computeIfAbsent(key.apply(charge), k -> new ArrayList<>()).add(charge));
    return groups.values().stream()
        .sorted(Comparator.comparingLong(Charges::bytes).reversed())
        .toList();
  }

  /** The heaviest group of equal name; among equals, the first in the alphabet. */
  public static List<Charge> heaviestByName(
      List<Charge> charges, Function<Charge, @Nullable String> name) {
    Function<Charge, String> key = charge -> Objects.toString(name.apply(charge), "");
    return heaviestFirst(charges.stream().sorted(Comparator.comparing(key)).toList(), key).get(0);
  }
}
