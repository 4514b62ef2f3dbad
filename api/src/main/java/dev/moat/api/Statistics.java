package dev.moat.api;

/**
 * The work done so far. Unlike all other results, it depends on the cache and on earlier questions.
 *
 * @param methodsAnalyzed the methods, the JDK's included, that were solved afresh
 * @param methodsReused those whose results all came from the cache
 */
public record Statistics(int methodsAnalyzed, int methodsReused) {}
