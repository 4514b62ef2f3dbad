/** What every pass is given. */
@NullMarked
package dev.moat.optimizer.context;

import org.jspecify.annotations.NullMarked;
