package dev.moat.advice.rule;

import dev.moat.advice.code.Instruction;
import dev.moat.advice.code.ProgramCode;
import dev.moat.advice.profile.Attribution;
import dev.moat.advice.profile.Charge;
import dev.moat.api.Moat;
import dev.moat.api.Scope;
import dev.moat.api.SiteVerdict;
import java.util.List;
import java.util.Optional;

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

  public boolean isProfiled() {
    return !charges.isEmpty();
  }
}
