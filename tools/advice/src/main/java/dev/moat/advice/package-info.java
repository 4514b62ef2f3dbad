/** Charges a profile to lines of the inputs, and says what to change there. */
@NullMarked
package dev.moat.advice;

import org.jspecify.annotations.NullMarked;
