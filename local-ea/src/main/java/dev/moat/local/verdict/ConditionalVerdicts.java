package dev.moat.local.verdict;

import dev.moat.callgraph.types.TypeCondition;
import dev.moat.ipo.MethodVerdicts;
import java.util.List;

/**
 * The verdicts that a method has if some conditions hold.
 *
 * @param conditions never empty
 * @param bottomUpConditions those among them that the bottom-up pass rests on
 */
public record ConditionalVerdicts(
    MethodVerdicts verdicts,
    Refinement refinement,
    List<TypeCondition> conditions,
    List<TypeCondition> bottomUpConditions) {
  /** What the scope of a site rests on. */
  public List<TypeCondition> conditionsOf(int site) {
    int routes = verdicts.bottomUp().routesOf(site);
    return routes == refinement.site(site).routes() && !bottomUpConditions.isEmpty()
        ? bottomUpConditions
        : conditions;
  }
}
