/** The paths through one method's bytecode. */
@NullMarked
package dev.moat.callgraph.code;

import org.jspecify.annotations.NullMarked;
