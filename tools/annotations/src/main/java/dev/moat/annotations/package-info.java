/** Rules about escapes and allocation, for moat check. */
@NullMarked
package dev.moat.annotations;

import org.jspecify.annotations.NullMarked;
