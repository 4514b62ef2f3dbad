package dev.moat.api;

/**
 * The work done since the program was opened or last edited. Unlike all other results, it depends
 * on the cache and on earlier questions.
 *
 * @param methodsAnalyzed the methods, the JDK's included, that were solved afresh
 * @param methodsReused those that were asked about, and whose results all came from the cache
 * @param bodiesBuilt the method bodies that SootUp had to build
 * @param methodsRefined the methods that the local pass ran on afresh
 */
public record Statistics(
    int methodsAnalyzed, int methodsReused, int bodiesBuilt, int methodsRefined) {}
