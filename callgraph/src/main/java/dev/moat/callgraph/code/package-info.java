/** What one method's bytecode says by itself: its def-use chains and its paths. */
@NullMarked
package dev.moat.callgraph.code;

import org.jspecify.annotations.NullMarked;
