/** Checks that follow from ownership. Each reports what may be wrong or wasteful, with a trace. */
@NullMarked
package dev.moat.ownership.findings;

import org.jspecify.annotations.NullMarked;
