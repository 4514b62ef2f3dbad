/** Enforces rules about escapes and allocation, against a baseline. */
@NullMarked
package dev.moat.check;

import org.jspecify.annotations.NullMarked;
