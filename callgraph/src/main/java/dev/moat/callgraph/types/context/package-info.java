/**
 * Type flow in one calling context, for a search that walks down from a method. It reads bytecode,
 * since the flow form has no branches, no null and no literals.
 */
@NullMarked
package dev.moat.callgraph.types.context;

import org.jspecify.annotations.NullMarked;
