/**
 * What a call may reach, and the strongly connected components of the calls known without solving.
 */
@NullMarked
package dev.moat.callgraph;

import org.jspecify.annotations.NullMarked;
