package dev.moat.advice;

import dev.moat.advice.rule.AdviceRule;
import dev.moat.advice.text.FormatRule;
import dev.moat.advice.text.RegexRule;
import java.util.List;

/** Every kind of advice. */
final class Catalogue {
  /** Where two rules fit the same bytes, the earlier one gets them. */
  static final List<AdviceRule> RULES = List.of(new RegexRule(), new FormatRule());

  private Catalogue() {}
}
