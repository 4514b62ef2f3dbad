/** Measures soundness and precision by running programs under the verifier. */
@NullMarked
package dev.moat.bench.verify;

import org.jspecify.annotations.NullMarked;
