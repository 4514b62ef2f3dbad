/** What the analysis and the tools both know about bytecode and archives. */
@NullMarked
package dev.moat.bytecode;

import org.jspecify.annotations.NullMarked;
