/** Whether anything depends on the identity of a class's objects, wherever they go. */
@NullMarked
package dev.moat.effects.identity;

import org.jspecify.annotations.NullMarked;
