/** Samples objects while the program runs, and judges the claims about them. */
@NullMarked
package dev.moat.verifier.watch;

import org.jspecify.annotations.NullMarked;
