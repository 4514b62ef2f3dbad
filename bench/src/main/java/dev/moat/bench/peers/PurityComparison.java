package dev.moat.bench.peers;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Sets;
import dev.moat.api.MethodEffects;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.Purity;
import dev.moat.api.Trace;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Holds the methods that Moat proves free of side effects against those that OPAL does. */
public final class PurityComparison {
  /** OPAL's prefix {@code D} says that it has excused exceptions or logging. */
  private static final Pattern FREE = Pattern.compile("D?(CompileTimePure|Pure|SideEffectFree)");

  private PurityComparison() {}

  /** Takes a jar, and what {@code OpalPurity} wrote for it. */
  public static void main(String[] arguments) throws IOException {
    write(Path.of(arguments[0]), Path.of(arguments[1]), System.out);
  }

  public static void write(Path jar, Path opalVerdicts, PrintStream out) throws IOException {
    Map<String, String> opal = PeerVerdicts.ofOpal(opalVerdicts).bySite();
    List<String> differences = new ArrayList<>();
    out.println("| Free of side effects | Of | Moat | OPAL | Moat alone | OPAL alone |");
    out.println("|---|--:|--:|--:|--:|--:|");
    try (Moat moat = Moat.builder().input(jar).noCache().open()) {
      Map<MethodId, MethodEffects> effects = moat.effects().ofInputs();
      for (boolean constructors : List.of(false, true)) {
        List<MethodId> judged =
            effects.keySet().stream()
                .filter(
                    method ->
                        opal.containsKey(method.toString()) && !method.name().equals("<clinit>"))
                .filter(method -> method.name().equals("<init>") == constructors)
                .toList();
        Set<MethodId> ours =
            Sets.filter(
                new TreeSet<>(judged),
                method -> isFree(method, requireNonNull(effects.get(method))));
        Set<MethodId> theirs =
            Sets.filter(
                new TreeSet<>(judged),
                method -> FREE.matcher(opal.getOrDefault(method.toString(), "")).matches());
        out.printf(
            Locale.ROOT,
            "| %s | %d | %d | %d | %d | %d |%n",
            constructors ? "Constructors" : "Methods",
            judged.size(),
            ours.size(),
            theirs.size(),
            Sets.difference(ours, theirs).size(),
            Sets.difference(theirs, ours).size());
        for (MethodId method : Sets.symmetricDifference(ours, theirs)) {
          differences.add(
              "- `%s`: OPAL says %s, Moat %s"
                  .formatted(
                      method,
                      opal.get(method.toString()),
                      opinion(moat, method, requireNonNull(effects.get(method)))));
        }
      }
    }
    out.println();
    differences.forEach(out::println);
  }

  /** OPAL does not count what a constructor writes into its own object. */
  private static boolean isFree(MethodId method, MethodEffects effects) {
    return effects.purity() != Purity.IMPURE
        || (method.name().equals("<init>") && effects.modifies().equals(List.of("this")));
  }

  private static String opinion(Moat moat, MethodId method, MethodEffects effects) {
    if (isFree(method, effects)) {
      return effects.purity() == Purity.IMPURE
          ? "writes only its own object"
          : effects.purity().label();
    }
    List<Trace.Step> why = moat.effects().whyNotPure(method);
    return "impure: "
        + describe(why.get(0))
        + (why.size() > 1 ? " ... " + describe(why.get(why.size() - 1)) : "");
  }

  private static String describe(Trace.Step step) {
    return step.position().method().name() + " " + step.text();
  }
}
