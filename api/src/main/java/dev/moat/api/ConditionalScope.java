package dev.moat.api;

import java.util.List;

/**
 * A narrower scope that a site has if all of some conditions hold.
 *
 * @param conditions never empty
 */
public record ConditionalScope(Scope scope, List<Condition> conditions) {}
