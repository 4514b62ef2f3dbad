/** The program under analysis: its classes, where they came from, and how they relate. */
@NullMarked
package dev.moat.program;

import org.jspecify.annotations.NullMarked;
