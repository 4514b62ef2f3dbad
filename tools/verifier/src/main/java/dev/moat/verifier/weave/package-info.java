/** Puts calls to the hooks into classes as they load. */
@NullMarked
package dev.moat.verifier.weave;

import org.jspecify.annotations.NullMarked;
