package dev.moat.examples;

import dev.moat.api.Counting;
import dev.moat.api.FunctionEscapeSummary;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.api.ResultOwnership;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Prints who owns the parameters and the result of each method, and what counting would cost. */
public final class OwnershipSignatures {
  private OwnershipSignatures() {}

  /** Takes a jar or a class directory. */
  public static void main(String[] arguments) {
    Map<Counting.Action, Integer> actions = new EnumMap<>(Counting.Action.class);
    try (Moat moat = Moat.builder().input(Path.of(arguments[0])).noCache().open()) {
      for (MethodId method : moat.methods()) {
        System.out.println(signature(moat.summary(method)));
        moat.refine(method)
            .countingPlan()
            .forEach(decision -> actions.merge(decision.action(), 1, Integer::sum));
      }
    }
    System.out.println("reference counting: " + actions);
  }

  private static String signature(FunctionEscapeSummary summary) {
    String parameters =
        summary.params().stream()
            .map(param -> param.ownership().label() + " " + param.name())
            .collect(Collectors.joining(", "));
    ResultOwnership result = summary.result();
    return summary.method().className()
        + "#"
        + summary.method().name()
        + "("
        + parameters
        + ")"
        + (result == null
            ? ""
            : " -> " + result.kind().label() + (result.of().isEmpty() ? "" : " " + result.of()));
  }
}
