/**
 * The local pass, which works after inlining: the verdict, lifetime and placement of each site, and
 * facts about values.
 */
@NullMarked
package dev.moat.local;

import org.jspecify.annotations.NullMarked;
