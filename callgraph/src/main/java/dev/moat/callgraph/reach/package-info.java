/** Finds everything that a call may allocate, through all its callees. */
@NullMarked
package dev.moat.callgraph.reach;

import org.jspecify.annotations.NullMarked;
