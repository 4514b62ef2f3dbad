/** The connection graph of one solver run, and the rules that spread facts through it. */
@NullMarked
package dev.moat.ipo.graph;

import org.jspecify.annotations.NullMarked;
