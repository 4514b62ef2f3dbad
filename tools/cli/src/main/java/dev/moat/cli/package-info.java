/** The {@code moat} command: a thin shell around the library. */
@NullMarked
package dev.moat.cli;

import org.jspecify.annotations.NullMarked;
