/**
 * What holds at each instruction of a method: aliases, lifetimes and the points where objects
 * leave.
 */
@NullMarked
package dev.moat.local.facts;

import org.jspecify.annotations.NullMarked;
