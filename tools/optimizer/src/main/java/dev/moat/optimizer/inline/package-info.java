/** What a call runs, and code to put in its place. */
@NullMarked
package dev.moat.optimizer.inline;

import org.jspecify.annotations.NullMarked;
