/**
 * The pass after inlining: the verdict, lifetime and strategy of each site, and facts about values.
 */
@NullMarked
package dev.moat.local;

import org.jspecify.annotations.NullMarked;
