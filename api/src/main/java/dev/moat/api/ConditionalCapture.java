package dev.moat.api;

import java.util.List;

/**
 * A capture that holds if all of some conditions do.
 *
 * @param conditions never empty
 */
public record ConditionalCapture(Capture capture, List<Condition> conditions) {}
