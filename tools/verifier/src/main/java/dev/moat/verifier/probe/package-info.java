/** The places that are watched, with their claims and counters. */
@NullMarked
package dev.moat.verifier.probe;

import org.jspecify.annotations.NullMarked;
