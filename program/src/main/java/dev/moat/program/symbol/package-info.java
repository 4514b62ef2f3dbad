/** Names of types, methods and fields, as class files spell them. */
@NullMarked
package dev.moat.program.symbol;

import org.jspecify.annotations.NullMarked;
