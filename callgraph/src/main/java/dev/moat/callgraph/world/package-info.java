/** What a closed world holds: the code that its entry points reach, and what reopens it. */
@NullMarked
package dev.moat.callgraph.world;

import org.jspecify.annotations.NullMarked;
