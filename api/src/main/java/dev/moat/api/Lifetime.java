package dev.moat.api;

import java.util.List;

/**
 * Where the objects of a site live. An exception that leaves the method unasked ends every
 * lifetime, and is not listed.
 *
 * @param start the statement that makes them
 * @param ends the first statements before which they are dead, and the returns and throws that they
 *     live to see. Empty if they never die, or if that is not known
 * @param returnedAt the statements that may return them, or an object that holds them
 * @param thrownAt those that may throw them so
 * @param escapesAt all the statements at which they may first leave the frame, by any route. Empty
 *     if they stay, or if the method {@linkplain MethodFacts#isRefined was not refined}
 * @param partial whether they escape, yet some path passes none of those statements
 */
public record Lifetime<S>(
    S start,
    SiteVerdict verdict,
    List<S> ends,
    List<S> returnedAt,
    List<S> thrownAt,
    List<S> escapesAt,
    boolean partial) {}
