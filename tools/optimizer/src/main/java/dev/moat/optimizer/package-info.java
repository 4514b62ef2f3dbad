/** Rewrites a jar so that it behaves as before and allocates less. */
@NullMarked
package dev.moat.optimizer;

import org.jspecify.annotations.NullMarked;
