/** Type flow: which classes the receiver of a call can have, and what that rests on. */
@NullMarked
package dev.moat.callgraph.types;

import org.jspecify.annotations.NullMarked;
