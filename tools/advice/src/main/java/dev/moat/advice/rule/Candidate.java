package dev.moat.advice.rule;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.profile.Attribution;
import dev.moat.advice.profile.Charge;
import dev.moat.advice.profile.Charges;
import dev.moat.api.Moat;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * An instruction that may allocate, and all that a rule can ask about it.
 *
 * @param charges its samples that no earlier rule has covered; none without a profile
 */
public record Candidate(
    Instruction at, List<Charge> charges, Moat moat, ProgramCode code, Attribution attribution) {
  /** The verdict of an instruction; empty if it is no allocation site. */
  public Optional<SiteVerdict> verdict(Instruction site) {
    return site.offset() < 0 ? Optional.empty() : moat.verdict(site.method().id(), site.offset());
  }

  /** Whether the object that an instruction makes, or gets from a call, dies with the frame. */
  public boolean stays(Instruction made) {
    if (!made.isCall()) {
      return verdict(made).filter(site -> site.scope() == Scope.FRAME).isPresent();
    }
    return moat.analyze(made.method().id()).stayingResults().stream()
        .anyMatch(call -> call.offset() == made.offset());
  }

  /**
   * Where the objects of an instruction of this method end up, among the places that pass a test:
   * the one that gets the most bytes, with the samples of them all. Without a profile, no caller is
   * known.
   */
  public Optional<Destination> destination(Instruction made, Predicate<Instruction> wanted) {
    if (charges.isEmpty()) {
      return Optional.of(made).filter(wanted).map(value -> new Destination(value, charges));
    }
    List<Destination> found =
        Charges.heaviestFirst(charges, charge -> Destination.of(made, charge, attribution)).stream()
            .map(group -> new Destination(Destination.of(made, group.get(0), attribution), group))
            .filter(end -> wanted.test(end.value()))
            .toList();
    List<Charge> all = found.stream().flatMap(end -> end.charges().stream()).toList();
    return found.stream().findFirst().map(heaviest -> new Destination(heaviest.value(), all));
  }

  /** The bytes of the samples that pass a test. */
  public long bytes(Predicate<Charge> wanted) {
    return Charges.bytes(charges.stream().filter(wanted).toList());
  }

  public boolean isProfiled() {
    return !charges.isEmpty();
  }
}
