/** Method bodies in SSA form, and the edits that every pass needs. */
@NullMarked
package dev.moat.optimizer.ir;

import org.jspecify.annotations.NullMarked;
