/** The verdicts of a method's sites after both passes. */
@NullMarked
package dev.moat.local.verdict;

import org.jspecify.annotations.NullMarked;
