/** Rewrites of objects that keep their address. */
@NullMarked
package dev.moat.optimizer.passes;

import org.jspecify.annotations.NullMarked;
