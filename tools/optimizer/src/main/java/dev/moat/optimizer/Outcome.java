package dev.moat.optimizer;

import dev.moat.optimizer.jar.Jar;
import java.util.List;

/**
 * The optimised jar, and how it came about.
 *
 * @param decisions in the order of classes, methods and offsets
 * @param methods how many were rewritten
 * @param variants how many were added
 * @param codeBefore the bytes of code in all methods, and likewise {@code codeAfter}
 */
public record Outcome(
    Jar jar,
    List<Decision> decisions,
    int methods,
    int variants,
    long codeBefore,
    long codeAfter) {}
