package dev.moat.check;

import static java.util.Objects.requireNonNull;

import dev.moat.advice.code.DataFlow;
import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.profile.AllocationProfile;
import dev.moat.api.Allocation;
import dev.moat.api.AllocationSearch;
import dev.moat.api.MethodId;
import dev.moat.api.Moat;
import dev.moat.report.Places;
import dev.moat.report.files.UserError;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The methods in which a run allocated or ran the most. Each allocation in them is a finding, so a
 * baseline that lists today's lets no new one in. They go by name, since a profile is of an older
 * build, and the baseline keeps the names, so that later runs need no profile.
 */
final class HotMethods {
  static final String WORD = "hot";

  /** Of the bytes, or of the samples of the processor. */
  private static final double MIN_SHARE = 0.01;

  private final Set<String> names = new TreeSet<>();

  /** Takes a line of a baseline, and tells whether it was well formed. */
  boolean read(List<String> words) {
    names.addAll(words.subList(1, words.size()));
    return words.size() == 2;
  }

  List<List<String>> lines() {
    return names.stream().map(name -> List.of(WORD, name)).toList();
  }

  int size() {
    return names.size();
  }

  /** These methods and those of a profile. */
  HotMethods and(@Nullable AllocationProfile profile, Moat moat) {
    HotMethods all = new HotMethods();
    all.names.addAll(names);
    if (profile != null) {
      Set<String> inputs = Set.copyOf(moat.structure().inputClasses());
      Map<List<MethodId>, Long> bytes = new HashMap<>();
      for (AllocationProfile.Entry entry : profile.entries()) {
        List<MethodId> stack = entry.stack().stream().map(AllocationProfile.Frame::method).toList();
        bytes.merge(stack, entry.bytes(), Long::sum);
      }
      Set<String> found = heavy(bytes, inputs);
      found.addAll(heavy(profile.running(), inputs));
      if (found.isEmpty()) {
        throw new UserError(
            "the profile shows no hot method in the inputs; is it of another program?");
      }
      all.names.addAll(found);
    }
    return all;
  }

  /** A sample counts for the innermost method of the inputs. */
  private static Set<String> heavy(Map<List<MethodId>, Long> samples, Set<String> inputs) {
    Map<String, Long> sums = new HashMap<>();
    samples.forEach(
        (stack, weight) ->
            stack.stream()
                .filter(method -> inputs.contains(method.className()))
                .findFirst()
                .filter(method -> !method.name().equals("<clinit>"))
                .ifPresent(method -> sums.merge(Names.stable(method), weight, Long::sum)));
    long total = samples.values().stream().mapToLong(Long::longValue).sum();
    sums.values().removeIf(sum -> sum < MIN_SHARE * total);
    return new HashSet<>(sums.keySet());
  }

  /** One finding for each instruction that allocates, or calls what does. Throwing is exempt. */
  List<Violation> check(Moat moat) {
    if (names.isEmpty()) {
      return List.of();
    }
    ProgramCode code = new ProgramCode(moat.structure());
    try (Moat normal = moat.withoutThrowingPaths()) {
      AllocationSearch search = normal.allocations(method -> false, method -> false);
      return moat.methods().stream()
          .filter(method -> names.contains(Names.stable(method)))
          .flatMap(method -> code.method(method).stream())
          .flatMap(method -> findings(method, search.under(method.id())).stream())
          .toList();
    }
  }

  /** Unknown code does not count: nobody has promised that it is free of allocation. */
  private static List<Violation> findings(DataFlow method, List<Allocation> allocations) {
    Map<Integer, Allocation> byOffset = new HashMap<>();
    allocations.stream()
        .filter(
            found ->
                found.kind() == Allocation.Kind.OBJECT || found.kind() == Allocation.Kind.LAMBDA)
        .forEach(found -> byOffset.putIfAbsent(found.steps().get(0).position().offset(), found));
    return method.instructions().stream()
        .filter(at -> byOffset.containsKey(at.offset()) && !constructsNewObject(at))
        .map(at -> finding(at, requireNonNull(byOffset.get(at.offset()))))
        .toList();
  }

  /** Its {@code new} is a finding already. */
  private static boolean constructsNewObject(Instruction at) {
    return at.name().equals("<init>") && at.operand(0).filter(Instruction::isNew).isPresent();
  }

  private static Violation finding(Instruction at, Allocation allocation) {
    String what =
        at.isCall()
            ? "calls " + Places.brief(at.owner()) + "." + at.name() + ", which may allocate"
            : "allocates " + Places.brief(at.type());
    return Violation.of(
        Violation.Kind.HOT_ALLOCATION,
        at.method().id(),
        at.isCall() ? at.member() : at.type(),
        at.position(),
        Places.brief(at.method().id()) + " is hot, and " + what,
        allocation.steps());
  }
}
