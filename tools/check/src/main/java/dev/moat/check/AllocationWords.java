package dev.moat.check;

import dev.moat.api.Allocation;
import dev.moat.api.MethodId;
import dev.moat.check.rules.Declarations;
import dev.moat.check.rules.Duty;
import dev.moat.check.rules.RuleLines;
import dev.moat.report.Places;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Words a finding about allocation, with its causes and the rule lines that would excuse them. */
final class AllocationWords {
  private static final int MAX_CAUSES = 50;
  private static final String HANDLES =
      "a variable handle is free only if a final field has it from a factory of the JDK,"
          + " and the call has exactly its types";

  private final RuleLines lines;
  private final Set<String> inputs;

  AllocationWords(Declarations declarations) {
    this.lines = new RuleLines(declarations);
    this.inputs = Set.copyOf(declarations.structure().inputClasses());
  }

  boolean isInput(MethodId method) {
    return inputs.contains(method.className());
  }

  /** The index of the last step in the inputs. */
  int lastOwnIndex(Allocation allocation) {
    int last = allocation.steps().size() - 1;
    while (last > 0 && !isInput(methodAt(allocation, last))) {
      last--;
    }
    return last;
  }

  Violation violation(Duty duty, Allocation allocation) {
    return Violation.of(
            Violation.Kind.NO_ALLOCATION,
            duty.method(),
            subject(allocation, Names::stable),
            allocation.steps().get(0).position(),
            Names.brief(duty.method()) + " must not allocate, but " + describe(allocation),
            allocation.steps())
        .knownInFormat1As(
            allocation.besideUnknown()
                ? null
                : subject(allocation, method -> method.className() + "#" + method.name()))
        .noting(duty.origin())
        .noting(Optional.of(HANDLES).filter(note -> isHandleAccess(allocation)))
        .noting(
            withOthers(allocation).map(Allocation::refusal).filter(Objects::nonNull).findFirst())
        .withCauses(causes(duty.method(), allocation));
  }

  private static String describe(Allocation allocation) {
    String allocates = allocation.certain() ? "allocates " : "may allocate ";
    String subject = Places.brief(allocation.subject());
    // The last step of the trace names the doubt and its remedy.
    String last = allocation.steps().get(allocation.steps().size() - 1).text();
    return switch (allocation.kind()) {
      case OBJECT -> allocates + subject;
      case LAMBDA -> allocates + "a lambda";
      case NATIVE_CODE -> "runs the native method " + subject + ", which may";
      case UNKNOWN_CODE -> last.replace("calls " + allocation.subject(), "calls " + subject);
      case LIMIT -> "runs more code than can be followed";
    };
  }

  /** One line for each cause; then, for a call of a library, one that excuses them all. */
  private List<Violation.Cause> causes(MethodId root, Allocation allocation) {
    int own = lastOwnIndex(allocation);
    MethodId caller = methodAt(allocation, own);
    List<Allocation> all = withOthers(allocation).toList();
    List<Violation.Cause> causes = new ArrayList<>();
    for (Allocation cause : all.subList(0, Math.min(all.size(), MAX_CAUSES))) {
      MethodId last = methodAt(cause, cause.steps().size() - 1);
      MethodId culprit = Objects.requireNonNullElse(cause.callee(), last);
      if (!culprit.equals(root) && lines.canName(culprit)) {
        String line =
            cause.callee() != null && last.equals(caller)
                ? lines.at(culprit, caller)
                : lines.under(culprit, culprit.equals(caller) ? root : caller);
        causes.add(new Violation.Cause(Names.brief(last) + " " + describe(cause), line));
      }
    }
    if (own + 1 < allocation.steps().size()
        && (all.size() > 1 || own + 2 < allocation.steps().size())) {
      int more = all.size() - MAX_CAUSES;
      causes.add(
          new Violation.Cause(
              (more > 0 ? more + " more, and " : "") + "all else under that call",
              lines.at(methodAt(allocation, own + 1), caller)));
    }
    return causes;
  }

  private static Stream<Allocation> withOthers(Allocation allocation) {
    return Stream.concat(Stream.of(allocation), allocation.others().stream());
  }

  private static MethodId methodAt(Allocation allocation, int step) {
    return allocation.steps().get(step).position().method();
  }

  /**
   * What a library does inside changes with its version, so it goes by the method that is called.
   */
  private String subject(Allocation allocation, Function<MethodId, String> naming) {
    int last = lastOwnIndex(allocation);
    MethodId callee =
        last + 1 < allocation.steps().size() ? methodAt(allocation, last + 1) : allocation.callee();
    return (callee == null ? allocation.subject() : naming.apply(callee))
        + (last == 0 ? "" : "@" + naming.apply(methodAt(allocation, last)));
  }

  private static boolean isHandleAccess(Allocation allocation) {
    return allocation.subject().startsWith("java.lang.invoke.VarHandle#");
  }
}
