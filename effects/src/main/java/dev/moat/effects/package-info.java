/** What methods read and write, and whether they return. Nothing here runs unless it is asked. */
@NullMarked
package dev.moat.effects;

import org.jspecify.annotations.NullMarked;
