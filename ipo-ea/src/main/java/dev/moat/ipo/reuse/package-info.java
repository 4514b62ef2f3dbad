/** Reuses results from the cache, but only when all that they consumed still holds. */
@NullMarked
package dev.moat.ipo.reuse;

import org.jspecify.annotations.NullMarked;
