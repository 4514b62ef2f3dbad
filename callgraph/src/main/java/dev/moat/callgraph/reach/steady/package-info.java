/** Recognises the allocations that a warm program does not pay for. */
@NullMarked
package dev.moat.callgraph.reach.steady;

import org.jspecify.annotations.NullMarked;
