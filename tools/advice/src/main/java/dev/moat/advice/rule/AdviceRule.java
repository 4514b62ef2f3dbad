package dev.moat.advice.rule;

import java.util.Optional;

/** One kind of advice. */
public interface AdviceRule {
  /** The word used in reports. */
  String kind();

  /** Empty if the rule has nothing to say about the instruction. */
  Optional<Fix> match(Candidate candidate);
}
