/**
 * Borrow inference, and the checks and plans that follow from it. It reads the results of the two
 * passes, and analyses no escapes itself.
 */
@NullMarked
package dev.moat.ownership;

import org.jspecify.annotations.NullMarked;
