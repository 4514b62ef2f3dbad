package dev.moat.check;

import java.util.List;

/**
 * What a check found.
 *
 * @param violations those that the baseline does not know, in the order of the source
 * @param checked how many rules were checked, counting one for each method that it binds
 * @param known how many violations the baseline accepts
 * @param fixed how many entries of the baseline no longer occur
 * @param pinned whether verdicts were held against the baseline, or written to it
 * @param excused what steady-state rules let pass, in the order of the source
 * @param assumptions what the search for allocations took for granted
 */
public record CheckResult(
    List<Violation> violations,
    int checked,
    int known,
    int fixed,
    boolean pinned,
    List<Exemption> excused,
    List<String> assumptions) {
  /** Whether the build should fail. */
  public boolean fails() {
    return violations.stream().anyMatch(Violation::fails);
  }

  /** Whether there was nothing to check, which is most likely a mistake. */
  public boolean isVacuous() {
    return checked == 0 && !pinned;
  }

  /** One line, such as {@code 1 error in 4 rules}. */
  public String summary() {
    long errors = violations.stream().filter(Violation::fails).count();
    long warnings = violations.size() - errors;
    return (errors == 0 ? "no errors" : count(errors, "error"))
        + (warnings == 0 ? "" : " and " + count(warnings, "warning"))
        + " in "
        + count(checked, "rule")
        + (pinned ? " and the pinned verdicts" : "")
        + (excused.isEmpty() ? "" : "; " + excused.size() + " excused in the steady state")
        + (known == 0 ? "" : "; the baseline accepts " + count(known, "finding"))
        + (fixed == 0
            ? ""
            : "; " + count(fixed, "finding") + " of the baseline fixed, so update it");
  }

  private static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }
}
